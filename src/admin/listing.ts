// The little that a table needs to know of a draft to filter, count and order it.

import { SequencerError } from '../common/errors.ts';
import { suggest } from '../common/suggest.ts';
import { detached } from '../common/text.ts';
import type { DraftKey } from '../draft/draft.ts';
import type { HandlingState } from '../draft/handling.ts';
import type { Outline } from '../draft/summary.ts';
import type { Services } from '../jobs/services.ts';
import { columnsOf } from '../wizard/columns.ts';
import type { DraftFilter } from './filter.ts';
import { dateOf, timeOf } from './info.ts';
import type { DraftRow } from './row.ts';

type Key = number | string | undefined;

/** Times are in milliseconds. */
export interface Listing extends DraftKey, Outline {
  readonly archived: number | undefined;
  /** When it was submitted, or else last saved. */
  readonly date: number | undefined;
  readonly reference: string | undefined;
  readonly handling: HandlingState | undefined;
  /** What each column sorts by. */
  readonly columns: Readonly<Record<string, Key>>;
}

const kept = <K extends Key>(key: K): K => (typeof key === 'string' ? (detached(key) as K) : key);

export function listingOf(row: DraftRow): Listing {
  const { wizard, id, status, undelivered, handling } = row;
  const columns: Record<string, Key> = {};
  for (const { name, value, text } of row.cells) columns[name] = kept(value ?? (text || undefined));
  return {
    wizard,
    id,
    status,
    undelivered,
    handling,
    step: kept(row.step),
    user: kept(row.user),
    reference: kept(row.reference),
    updated: timeOf(row.updated) ?? 0,
    archived: timeOf(row.archived),
    date: timeOf(dateOf(row)),
    columns,
  };
}

const STATUS_ORDER = ['new', 'in-progress', 'done', 'completed', 'draft', 'damaged'];

/** No field's name starts with an underscore. */
const OWN_KEYS = new Map<string, (listing: Listing) => Key>([
  ['_date', ({ date }) => date],
  ['_saved', ({ updated }) => updated],
  ['_reference', ({ reference }) => reference],
  ['_status', ({ handling, status }) => STATUS_ORDER.indexOf(handling ?? status)],
]);

const collator = new Intl.Collator('en', { numeric: true });

function compareKeys(a: number | string, b: number | string): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  if (typeof a === 'string' && typeof b === 'string') return a === b ? 0 : collator.compare(a, b);
  return typeof a === 'number' ? -1 : 1;
}

export type Order = (a: Listing, b: Listing) => number;

/** Blanks come last in either direction. Among equals the last saved comes first, so that pages never overlap. */
export function orderFor(wizards: Services['wizards'], filter: DraftFilter, sort = '-_saved'): Order {
  const name = sort.replace(/^-/, '');
  const wizard = wizards.get(filter.wizard ?? '');
  const known = [...(wizard ? columnsOf(wizard).map((field) => field.name) : []), ...OWN_KEYS.keys()];
  if ((wizard || !/^[A-Za-z]/.test(name)) && !known.includes(name))
    throw new SequencerError(`There is no column "${name}" to sort by.${suggest(name, known)}`);

  const keyOf = OWN_KEYS.get(name) ?? (({ columns }) => (Object.hasOwn(columns, name) ? columns[name] : undefined));
  const direction = name === sort ? 1 : -1;
  const byKey = (a: Key, b: Key): number =>
    a === undefined || b === undefined
      ? Number(a === undefined) - Number(b === undefined)
      : direction * compareKeys(a, b);
  return (a, b) => byKey(keyOf(a), keyOf(b)) || b.updated - a.updated || (a.id < b.id ? -1 : 1);
}

/** Keeps the first few in an order, of however many it is given. */
export class FirstInOrder<L extends Listing> {
  readonly #order: Order;
  readonly #count: number;
  #items: L[] = [];
  #last: L | undefined;

  constructor(order: Order, count: number) {
    this.#order = order;
    this.#count = count;
  }

  add(item: L): void {
    if (this.#last && this.#order(item, this.#last) > 0) return;
    if (this.#items.push(item) <= 2 * this.#count) return;
    this.#items = this.sorted();
    this.#last = this.#items.at(-1);
  }

  sorted(): L[] {
    return this.#items.sort(this.#order).slice(0, this.#count);
  }
}
