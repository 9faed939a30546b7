// The table of answers: which rows pass a filter, how many there are of each kind, and their order.

import { pacer } from '../common/async.ts';
import type { HandlingState } from '../draft/handling.ts';
import type { Services } from '../jobs/services.ts';
import { matches } from '../store/query.ts';
import { type DraftFilter, storeCanAnswer, testBeyondStore, toStoreFilter } from './filter.ts';
import { open } from './info.ts';
import { FirstInOrder, type Listing, listingOf, orderFor } from './listing.ts';
import { searchTest } from './match.ts';
import { type DraftRow, rowMaker } from './row.ts';
import { reopen, select } from './select.ts';
import { loadSensitive } from './sensitive.ts';
import type { Indexed, TableIndex } from './table-index.ts';

export interface ListOptions {
  /**
   * The name of a column, or `_date` (when it was submitted, or else last saved), `_saved`, `_reference` or `_status`.
   * A `-` in front reverses the order. Default: `'-_saved'`.
   */
  readonly sort?: string;
  readonly offset?: number;
  /** Default: 50. */
  readonly limit?: number;
}

export interface Page {
  readonly total: number;
  readonly items: DraftRow[];
}

export interface Table extends Page {
  /** How many would pass without the filter's `handling`, and without a `status` of `draft` or `completed`. */
  readonly counts: Readonly<Record<'all' | 'draft' | 'completed' | HandlingState, number>>;
}

/** A listing from the index has no row. */
type WithRow = Listing & { readonly row?: DraftRow };

/** The rows of all documents that pass a filter, in any order. */
export async function* rowsOf(services: Services, filter: DraftFilter): AsyncGenerator<DraftRow> {
  const rowOf = rowMaker(services.wizards, await loadSensitive(services));
  for await (const opened of select(services, filter)) yield rowOf(opened);
}

export async function tableOf(
  services: Services,
  filter: DraftFilter,
  { sort, offset = 0, limit = 50 }: ListOptions,
  index?: TableIndex,
): Promise<Table> {
  // Refuses a wrong filter, whose `status` and `handling` the store is not always shown.
  toStoreFilter(filter);
  const first = new FirstInOrder<WithRow>(orderFor(services.wizards, filter, sort), offset + limit);
  const { status, handling } = filter;
  const isCounted = status === 'draft' || status === 'completed';
  const wider = { ...filter, handling: undefined, status: isCounted ? undefined : status };

  const counts = { all: 0, draft: 0, completed: 0, new: 0, 'in-progress': 0, done: 0 };
  let total = 0;
  const add = (listing: WithRow): void => {
    counts.all += 1;
    if (listing.status !== 'damaged') counts[listing.status] += 1;
    if (listing.handling) counts[listing.handling] += 1;
    if ((isCounted && listing.status !== status) || (handling && listing.handling !== handling)) return;
    total += 1;
    first.add(listing);
  };

  if (index && (await addFromIndex(services, wider, index, add)))
    return { total, counts, items: await rowsAt(services, filter, first.sorted().slice(offset)) };
  for await (const row of rowsOf(services, wider)) add({ ...listingOf(row), row });
  const shown = first.sorted().slice(offset);
  return { total, counts, items: shown.flatMap(({ row }) => row ?? []) };
}

/** False if the index cannot answer, and then nothing was added. The store is quick by `user` without it. */
async function addFromIndex(
  { store, wizards }: Services,
  filter: DraftFilter,
  index: TableIndex,
  add: (listing: Listing) => void,
): Promise<boolean> {
  if (filter.person !== undefined || filter.user !== undefined || filter.sensitive) return false;
  const now = new Date();
  const storeFilter = toStoreFilter(filter, now);
  const kinds = { live: [false], include: [false, true], only: [true] }[storeFilter.archives ?? 'live'];
  const parts: (readonly Indexed[])[] = [];
  // The index has every wizard, and this store only those that the admin may see.
  for (const wizard of (await store.wizards()).filter((name) => (filter.wizard ?? name) === name)) {
    for (const archived of kinds) {
      const entries = await index.entries(wizard, archived);
      if (!entries) return false;
      parts.push(entries);
    }
  }

  const isFound = filter.search === undefined ? undefined : searchTest(filter.search);
  const passes = testBeyondStore(filter, wizards, now);
  const pace = pacer();
  let seen = 0;
  for (const entries of parts) {
    for (const { listing, searchable } of entries) {
      if (++seen % 1000 === 0) await pace();
      if (isFound && !isFound(searchable)) continue;
      if (matches(storeFilter, listing, listing.archived) && passes(listing, listing.date)) add(listing);
    }
  }
  return true;
}

async function rowsAt(services: Services, filter: DraftFilter, listings: readonly Listing[]): Promise<DraftRow[]> {
  const rowOf = rowMaker(services.wizards, await loadSensitive(services));
  // Only a list can date a damaged document.
  const dated = (row: DraftRow): DraftRow => {
    const listing = row.updated ? undefined : listings.find(({ id }) => id === row.id);
    return listing ? { ...row, updated: new Date(listing.updated).toISOString() } : row;
  };
  return (await reopen(services, filter, listings)).map(rowOf).map(dated);
}

/** A page without the counts, which the store can often find without reading every document. */
export async function pageOf(
  services: Services,
  filter: DraftFilter,
  options: ListOptions,
  index?: TableIndex,
): Promise<Page> {
  if (options.sort !== undefined || !storeCanAnswer(filter)) {
    const { total, items } = await tableOf(services, filter, options, index);
    return { total, items };
  }
  const { total, items } = await services.store.page(toStoreFilter(filter), options.offset ?? 0, options.limit ?? 50);
  const rowOf = rowMaker(services.wizards, await loadSensitive(services));
  return { total, items: items.map((stored) => rowOf(open(stored))) };
}
