import type { ConnectionOptions } from 'node:tls';
import pg from 'pg';
import { explain } from './url.ts';

type Tls = boolean | ConnectionOptions | undefined;

const TLS_PARAMETER = /^ssl(mode|cert|key|rootcert)?=/;

/** `pg` drops the `ssl` option if the address says anything of TLS. Here the option adds to what the address says. */
export function withTls(url: string, ssl: Tls): { connectionString: string; ssl: Tls } {
  const [, address = url, query = ''] = /^([^?]*)\??([^#]*)/.exec(url) ?? [];
  const parameters = query.split('&');
  const others = parameters.filter((parameter) => !TLS_PARAMETER.test(parameter));
  if (typeof ssl !== 'object' || others.length === parameters.length) return { connectionString: url, ssl };

  const asked = tlsAskedBy(url);
  if (!asked) return { connectionString: url, ssl };
  const fromAddress = typeof asked === 'object' ? asked : {};
  return {
    connectionString: `${address}?${others.join('&')}`,
    // `pg` hides a key from spreading, to keep it out of logs.
    ssl: { ...fromAddress, ...ssl, key: ssl.key ?? fromAddress.key },
  };
}

/** A client that never connects tells how the installed `pg` reads the address. */
function tlsAskedBy(url: string): Tls {
  try {
    return new pg.Client({ connectionString: url }).ssl;
  } catch (error) {
    throw explain(error, url);
  }
}
