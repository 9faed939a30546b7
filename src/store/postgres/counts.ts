// Counts as rows, each added to in one round trip that does not wait for the disk.

import { ignore } from '../../common/errors.ts';
import { MOST_COUNTS } from '../counts.ts';
import { countName } from '../names.ts';
import type { Counts } from '../store.ts';
import { type Database, MAY_NOT_WRITE } from './database.ts';

const UNSYNCED = 'set local synchronous_commit = off';
/** How many counts a process begins before it trims the table. */
const TRIM_EVERY = 1000;

export class PostgresCounts implements Counts {
  readonly #database: Database;
  readonly #table: string;
  #begun = 0;

  constructor(database: Database) {
    this.#database = database;
    this.#table = `${database.schema}.counts`;
  }

  /**
   * This is no step of the schema, as servers of the first release would refuse a later version. A role without the
   * right leaves it to a later start. The table is logged, because an unlogged one makes `pg_dump` fail on a standby.
   */
  async createTable(): Promise<void> {
    const read = `select from pg_tables where schemaname = '${this.#database.schema.slice(1, -1)}' and tablename = 'counts'`;
    const create = `create table ${this.#table} (
      name text collate "C" primary key, count integer not null, expires timestamptz not null)`;
    await this.#database
      .locked({ name: '_schema', read }, async (found, query) => {
        if (found.length === 0) await query(create);
      })
      .catch(ignore(...MAY_NOT_WRITE));
  }

  /** As `oneMore` does it. The values are in the text, because parameters would take more round trips. */
  async add(name: string, now: Date, window: number): Promise<number> {
    const isRunning = `before.expires > '${now.toISOString()}'`;
    const [{ count }] = (await this.#database.query(
      `${UNSYNCED};
      insert into ${this.#table} as before
        values ('${countName(name)}', 1, '${new Date(now.getTime() + window).toISOString()}')
        on conflict (name) do update set
          count = case when ${isRunning} then before.count + 1 else 1 end,
          expires = case when ${isRunning} then least(before.expires, excluded.expires) else excluded.expires end
        returning count`,
    )) as [{ count: number }];
    if (count === 1 && ++this.#begun % TRIM_EVERY === 0) await this.#trim(now);
    return count;
  }

  async reset(name: string): Promise<void> {
    await this.#database.query(`${UNSYNCED}; delete from ${this.#table} where name = '${countName(name)}'`);
  }

  /** There may be no table yet, or no right to it. */
  async clearExpired(): Promise<void> {
    await this.#trim(new Date()).catch(ignore('42P01', ...MAY_NOT_WRITE));
  }

  /** Rows in use are skipped, so that two processes never wait for each other. */
  async #trim(now: Date): Promise<void> {
    const firstTooMany = `select expires from ${this.#table} order by expires desc offset ${MOST_COUNTS} limit 1`;
    await this.#database.query(
      `${UNSYNCED};
      delete from ${this.#table} where name in (
        select name from ${this.#table} where expires <= greatest('${now.toISOString()}', (${firstTooMany}))
        for update skip locked)`,
    );
  }
}
