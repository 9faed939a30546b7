// Reads live documents. Reads that are asked for in one turn of the event loop share a statement, since its round trip
// and its settings cost far more than one more row.

import { setImmediate } from 'node:timers/promises';
import type { DraftKey } from '../../draft/draft.ts';
import { guid, wizardName } from '../names.ts';
import type { Database } from './database.ts';

/** Keeps one answer small, however large the documents are. */
const MOST_AT_ONCE = 32;

interface Batch {
  /** Each as a row of `values`. */
  readonly keys: string[];
  readonly rows: Promise<{ document: Buffer | null }[]>;
}

export class LiveReads {
  readonly #database: Database;
  /** Not sent yet. So every read is answered by a statement that began after it was asked for. */
  #waiting: Batch | undefined;

  constructor(database: Database) {
    this.#database = database;
  }

  async read({ wizard, id }: DraftKey): Promise<Buffer | undefined> {
    const key = `'${wizardName(wizard)}', '${guid(id)}'::uuid`;
    if (!this.#waiting || this.#waiting.keys.length === MOST_AT_ONCE) this.#waiting = this.#newBatch();
    const { keys, rows } = this.#waiting;
    const position = keys.length;
    keys.push(`(${position}, ${key})`);
    return (await rows)[position]?.document ?? undefined;
  }

  #newBatch(): Batch {
    const keys: string[] = [];
    const rows = setImmediate().then(() => {
      if (this.#waiting?.keys === keys) this.#waiting = undefined;
      // A subquery looks each key up by itself, whatever the planner believes of the table's size.
      return this.#database.query<{ document: Buffer | null }>(
        `select (select document from ${this.#database.schema}.documents
            where wizard = wanted.wizard and id = wanted.id and live) as document
          from (values ${keys}) as wanted (position, wizard, id) order by position`,
      );
    });
    return { keys, rows };
  }
}
