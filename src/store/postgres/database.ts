import { createHash } from 'node:crypto';
import type { ConnectionOptions } from 'node:tls';
import pg from 'pg';
import { keyedQueue } from '../../common/async.ts';
import { SequencerError } from '../../common/errors.ts';
import { checkUrl, explain } from './url.ts';

export interface PostgresOptions {
  /** As `postgres://user:password@host:5432/database`. What it leaves out comes from `PGPASSWORD` and the like. */
  readonly url: string;
  /** Where the tables go; `koa_sequencer` by default. Installations can share a database by differing in this. */
  readonly schema?: string;
  /** The most that this process opens; 10 by default. */
  readonly connections?: number;
  /** Milliseconds to wait for a connection or an answer; 15,000 by default. */
  readonly timeout?: number;
  readonly ssl?: boolean | ConnectionOptions;
}

export type Query = <Row = unknown>(text: string, values?: readonly unknown[]) => Promise<Row[]>;

export interface Lock {
  readonly name: string;
  /** Runs as soon as the lock is held, in the same round trip, and so cannot take parameters. */
  readonly read: string;
  /** For work that may rightly keep the server busy for longer than a lock is otherwise held. */
  readonly lengthy?: boolean;
}

/** The codes of errors for a role without the right, and for a standby or a session that is read-only. */
export const MAY_NOT_WRITE = ['42501', '25006'];

// The server ends the session of a holder that has stalled, which frees its lock and undoes its changes. The first
// limit misses a stall halfway through sending a large document; the second, new in PostgreSQL 17, does not.
const LIMIT_IDLING = `set local idle_in_transaction_session_timeout = '4s'`;
const LIMIT_HOLDING = `select set_config('transaction_timeout', '4s', true)
  where current_setting('server_version_num')::int >= 170000`;

/** The connections to one schema, and the locks on what is in it. */
export class Database {
  /** Quoted, for use in statements. */
  readonly schema: string;
  readonly #url: string;
  readonly #timeout: number;
  readonly #pool: pg.Pool;
  readonly #inTurn = keyedQueue();

  constructor({ url, schema = 'koa_sequencer', connections = 10, timeout = 15_000, ssl }: PostgresOptions) {
    if (!/^[a-z_][a-z0-9_]{0,62}$/.test(schema))
      throw new SequencerError(`The schema "${schema}" must be named with lower-case letters, digits and underscores.`);
    this.schema = `"${schema}"`;
    this.#url = checkUrl(url);
    this.#timeout = Math.ceil(timeout);
    this.#pool = new pg.Pool({
      connectionString: url,
      ssl,
      max: connections,
      connectionTimeoutMillis: timeout,
      query_timeout: timeout,
      keepAlive: true,
      allowExitOnIdle: true,
      fallback_application_name: 'koa-sequencer',
    });
    // A lost connection fails the query that needs it, and the pool replaces it. Unheard, it would end the process.
    this.#pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
  }

  async close(): Promise<void> {
    if (!this.#pool.ending) await this.#pool.end();
  }

  query<Row = unknown>(text: string, values?: readonly unknown[]): Promise<Row[]> {
    return this.#run(this.#pool, text, values);
  }

  /** A transaction under a lock. Callers in this process queue here, so that one busy draft takes one connection. */
  locked<Row, T>({ name, read, lengthy }: Lock, work: (rows: Row[], query: Query) => Promise<T>): Promise<T> {
    const number = createHash('sha256').update(`${this.schema}/${name}`).digest().readBigInt64BE();
    const opening = [
      'begin isolation level read committed',
      LIMIT_IDLING,
      `set local statement_timeout = ${this.#timeout}`,
      `select pg_advisory_xact_lock('${number}'::bigint)`,
      ...(lengthy ? [] : [LIMIT_HOLDING]),
      read,
    ];
    return this.#inTurn(name, async () => {
      const client = await this.#explained(() => this.#pool.connect());
      let sound = true;
      const query: Query = <R>(text: string, values?: readonly unknown[]) =>
        this.#run<R>(client, text, values).catch((error) => {
          sound = false;
          throw error;
        });
      try {
        const result = await work(await query<Row>(opening.join(';')), query);
        await query('commit');
        return result;
      } catch (error) {
        // A connection that has failed may never answer again. Closing it rolls back just as well.
        if (sound) await query('rollback').catch(() => {});
        throw error;
      } finally {
        client.release(!sound);
      }
    });
  }

  /** The rows of the last statement in the text. */
  async #run<Row>(on: pg.Pool | pg.PoolClient, text: string, values: readonly unknown[] = []): Promise<Row[]> {
    const results = await this.#explained(() => on.query(text, [...values]));
    return [results].flat().at(-1)?.rows ?? [];
  }

  async #explained<T>(action: () => Promise<T>): Promise<T> {
    try {
      return await action();
    } catch (error) {
      throw explain(error, this.#url);
    }
  }
}
