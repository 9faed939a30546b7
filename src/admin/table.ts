// The table of answers: which rows pass a filter, how many there are of each kind, and their order.

import { SequencerError } from '../common/errors.ts';
import { suggest } from '../common/suggest.ts';
import type { HandlingState } from '../draft/handling.ts';
import type { Services } from '../jobs/services.ts';
import { columnsOf } from '../wizard/columns.ts';
import { type DraftFilter, storeCanAnswer, toStoreFilter } from './filter.ts';
import { dateOf, open } from './info.ts';
import { cellIn, type DraftRow, rowMaker } from './row.ts';
import { select } from './select.ts';
import { loadSensitive } from './sensitive.ts';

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

/** The rows of all documents that pass a filter, in any order. */
export async function* rowsOf(services: Services, filter: DraftFilter): AsyncGenerator<DraftRow> {
  const rowOf = rowMaker(services.wizards, await loadSensitive(services));
  for await (const opened of select(services, filter)) yield rowOf(opened);
}

export async function tableOf(services: Services, filter: DraftFilter, options: ListOptions): Promise<Table> {
  const { sort, offset = 0, limit = 50 } = options;
  toStoreFilter(filter);
  const order = orderFor(services.wizards, filter, sort);
  const { status, handling } = filter;
  const isCounted = status === 'draft' || status === 'completed';
  const wider = { ...filter, handling: undefined, status: isCounted ? undefined : status };

  const counts = { all: 0, draft: 0, completed: 0, new: 0, 'in-progress': 0, done: 0 };
  const wanted = offset + limit;
  let total = 0;
  let first: DraftRow[] = [];
  for await (const row of rowsOf(services, wider)) {
    counts.all += 1;
    if (row.status !== 'damaged') counts[row.status] += 1;
    if (row.handling) counts[row.handling] += 1;
    if ((isCounted && row.status !== status) || (handling && row.handling !== handling)) continue;
    total += 1;
    first.push(row);
    // Memory grows with the page's number, and not with the matches.
    if (first.length > 2 * wanted) first = first.sort(order).slice(0, wanted);
  }
  return { total, counts, items: first.sort(order).slice(offset, wanted) };
}

/** A page without the counts, which the store can often find without reading every document. */
export async function pageOf(services: Services, filter: DraftFilter, options: ListOptions): Promise<Page> {
  if (options.sort !== undefined || !storeCanAnswer(filter)) {
    const { total, items } = await tableOf(services, filter, options);
    return { total, items };
  }
  const { total, items } = await services.store.page(toStoreFilter(filter), options.offset ?? 0, options.limit ?? 50);
  const rowOf = rowMaker(services.wizards, await loadSensitive(services));
  return { total, items: items.map((stored) => rowOf(open(stored))) };
}

type Key = number | string | undefined;

const STANDINGS = ['new', 'in-progress', 'done', 'completed', 'draft', 'damaged'];
const timeOf = (iso: string | undefined): Key => (iso ? Date.parse(iso) : undefined);

/** No field's name starts with an underscore. */
const OWN_KEYS = new Map<string, (row: DraftRow) => Key>([
  ['_date', (row) => timeOf(dateOf(row))],
  ['_saved', ({ updated }) => timeOf(updated)],
  ['_reference', ({ reference }) => reference],
  ['_status', ({ handling, status }) => STANDINGS.indexOf(handling ?? status)],
]);

function compareKeys(a: number | string, b: number | string, collator: Intl.Collator): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  if (typeof a === 'string' && typeof b === 'string') return collator.compare(a, b);
  return typeof a === 'number' ? -1 : 1;
}

/** Blanks come last in either direction. Among equals the last saved comes first, so that pages never overlap. */
export function orderFor(
  wizards: Services['wizards'],
  filter: DraftFilter,
  sort = '-_saved',
): (a: DraftRow, b: DraftRow) => number {
  const name = sort.replace(/^-/, '');
  const wizard = wizards.get(filter.wizard ?? '');
  const known = [...(wizard ? columnsOf(wizard).map((field) => field.name) : []), ...OWN_KEYS.keys()];
  if ((wizard || !/^[A-Za-z]/.test(name)) && !known.includes(name))
    throw new SequencerError(`There is no column "${name}" to sort by.${suggest(name, known)}`);

  const keyOf = OWN_KEYS.get(name) ?? ((row) => cellIn(row, name)?.value ?? (cellIn(row, name)?.text || undefined));
  const collator = new Intl.Collator('en', { numeric: true });
  const direction = name === sort ? 1 : -1;
  const byKey = (a: Key, b: Key): number =>
    a === undefined || b === undefined
      ? Number(a === undefined) - Number(b === undefined)
      : direction * compareKeys(a, b, collator);
  const savedAt = ({ updated }: DraftRow): number => Date.parse(updated ?? '') || 0;
  return (a, b) => byKey(keyOf(a), keyOf(b)) || savedAt(b) - savedAt(a) || (a.id < b.id ? -1 : 1);
}
