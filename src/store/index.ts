// What it takes to write a store. `docs/guides/stores.md` shows how the pieces fit.

export type { DraftKey } from '../draft/draft.ts';
export { type Outline, type Status, type Summary, summarise } from '../draft/summary.ts';
export { ORPHAN_AGE, orphansAmong } from './orphans.ts';
export { addToTally, emptyTally, matches, newestFirst } from './query.ts';
export type { AuditEntry, Counts, Filter, OpenOptions, RecordName, Store, Stored, Tally, Version } from './store.ts';
