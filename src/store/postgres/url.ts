import { unescape as decodePercents } from 'node:querystring';
import { messageOf, SequencerError } from '../../common/errors.ts';

// The address holds a password, so no message may quote it.

export function checkUrl(url: string): string {
  const afterHost = /^postgres(?:ql)?:\/\/[^/?#]*(.*)$/s.exec(url)?.[1];
  if (afterHost === undefined)
    throw new SequencerError('The address of a PostgreSQL store must look like postgres://user@host:5432/database.');
  // Otherwise a part of the password would be taken for the host or the database, and quoted as such.
  if (afterHost.includes('@'))
    throw new SequencerError(
      'The PostgreSQL address has an @ after its host. In a password, write / as %2F, ? as %3F, # as %23 and @ as %40.',
    );
  return url;
}

/** Keeps only the message and the code: the rest of a driver's error can hold the address, or a row with answers. */
export function explain(error: unknown, url: string): SequencerError {
  // A host with several addresses fails with one error for each, and no message of its own.
  let message = messageOf(error instanceof AggregateError ? error.errors[0] : error);
  for (const password of passwordsIn(url)) message = message.replaceAll(password, '***');
  const code = error instanceof Error && 'code' in error ? error.code : undefined;
  return Object.assign(new SequencerError(`PostgreSQL: ${message}`), { code });
}

function passwordsIn(url: string): string[] {
  const written = [/\/\/[^:/]*:(.+)@/.exec(url)?.[1], /[?&]password=([^&]+)/.exec(url)?.[1]];
  return written.flatMap((password) => (password ? [password, decodePercents(password)] : []));
}
