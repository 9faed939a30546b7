import { describe, it, type TestContext } from 'node:test';
import type { Store } from '../store/store.ts';
import { archives } from './store-suite/archives.ts';
import { counts } from './store-suite/counts.ts';
import { documents } from './store-suite/documents.ts';
import { queries } from './store-suite/queries.ts';
import { records } from './store-suite/records.ts';
import { uploads } from './store-suite/uploads.ts';

/** Prepares empty storage for one test. What it returns makes an unopened store on that storage, at each call. */
export type CreateStorage = (test: TestContext) => (() => Store) | Promise<() => Store>;

/**
 * Declares the `node:test` tests that every store must pass. Each gets two stores on the same storage, which stand
 * for two processes; the suite opens and closes them.
 *
 * @example
 * testStore('my store', async () => {
 *   const database = await createEmptyDatabase();
 *   return () => myStore(database);
 * });
 */
export function testStore(name: string, create: CreateStorage): void {
  describe(name, () => {
    for (const [topic, cases] of Object.entries({ documents, archives, queries, uploads, records, counts })) {
      describe(topic, () => {
        for (const [title, run] of Object.entries(cases)) {
          it(title, async (test) => {
            const connect = await create(test);
            const [store, other] = [connect(), connect()];
            const distinct = [...new Set([store, other])];
            try {
              await Promise.all(distinct.map((one) => one.open()));
              await run({ store, other, test });
            } finally {
              await Promise.all(distinct.map((one) => one.close()));
            }
          });
        }
      });
    }
  });
}
