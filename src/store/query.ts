import { LRUCache } from 'lru-cache';
import type { Outline, Summary } from '../draft/summary.ts';
import type { Filter, Tally } from './store.ts';

/** Whether a document passes a filter, its wizard aside. `archived` is a time in milliseconds. */
export function matches(
  filter: Filter,
  { status, step, user, undelivered, updated }: Outline,
  archived?: number,
): boolean {
  const before = (time: number | undefined, bound: Date | undefined): boolean =>
    time !== undefined && bound !== undefined && time < bound.getTime();
  return (
    (archived === undefined ? filter.archives !== 'only' : filter.archives !== undefined) &&
    (!filter.status || filter.status === status) &&
    (!filter.step || filter.step === step) &&
    (filter.user === undefined || filter.user === user) &&
    (!filter.undelivered || undelivered) &&
    (!filter.updatedBefore || before(updated, filter.updatedBefore)) &&
    (!filter.updatedAfter || updated >= filter.updatedAfter.getTime()) &&
    (!filter.due || (status !== 'damaged' && before(updated, filter.due[status]))) &&
    (!filter.archivedBefore || before(archived, filter.archivedBefore))
  );
}

type Dated = { readonly id: string; readonly updated: number };

export function newestFirst(a: Dated, b: Dated): number {
  return b.updated - a.updated || (a.id < b.id ? -1 : Number(a.id > b.id));
}

export function emptyTally(): Tally {
  return {
    draft: 0,
    completed: 0,
    damaged: 0,
    archived: 0,
    undelivered: 0,
    bytes: 0,
    reached: new Map(),
    stopped: new Map(),
    startsByDay: new Map(),
    completionsByDay: new Map(),
  };
}

const days = new LRUCache<number, string>({
  max: 4000,
  memoMethod: (day) => new Date(day * 86_400_000).toISOString().slice(0, 10),
});
const dayOf = (time: number): string => days.memo(Math.floor(time / 86_400_000));

export function addToTally(tally: Tally, summary: Summary, archived: boolean): void {
  const count = (counts: Map<string, number>, key: string): unknown => counts.set(key, (counts.get(key) ?? 0) + 1);
  tally.bytes += summary.bytes;
  if (summary.playback) return;
  tally[archived ? 'archived' : summary.status] += 1;
  if (summary.undelivered) tally.undelivered += 1;
  for (const step of summary.reached) count(tally.reached, step);
  if (summary.step) count(tally.stopped, summary.step);
  if (summary.created !== undefined) count(tally.startsByDay, dayOf(summary.created));
  if (summary.completed !== undefined) count(tally.completionsByDay, dayOf(summary.completed));
}
