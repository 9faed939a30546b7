import fc from 'fast-check';
import { fileStore } from '../../src/index.ts';
import { postgresStore } from '../../src/store/postgres/index.ts';
import { folder } from '../support/app.ts';
import { startPostgres } from '../support/postgres.ts';

/** `npm run torture` sets `TORTURE` to 1 for the long runs. With 0.2 they are a fifth as long. */
export const rounds = (brief, long) => Math.max(brief, Math.round(long * Number(process.env.TORTURE ?? 0)));

/** Seeded pauses of up to `most` milliseconds. */
export const pauses = (count, most) => fc.sample(fc.noBias(fc.nat(most)), { seed: 11, numRuns: count });

/** Empty storage of each kind: where the command finds it, and a way to make a store on it. */
export const storages = {
  async files() {
    const place = folder();
    return { place, connect: () => fileStore(place) };
  },
  async PostgreSQL(t) {
    const postgres = await startPostgres();
    // Added late, so that it runs after the hooks that close the test's stores.
    t.after(() => t.after(postgres.close));
    const place = await postgres.createDatabase();
    return { place, postgres, connect: () => postgresStore(place) };
  },
};
