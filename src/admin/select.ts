import { z } from 'zod';
import { pacer } from '../common/async.ts';
import { SequencerError } from '../common/errors.ts';
import { toGuid } from '../common/guid.ts';
import { insistOn } from '../common/mistakes.ts';
import { type Duration, durationSchema, milliseconds } from '../common/units.ts';
import type { DraftKey } from '../draft/draft.ts';
import { summarise } from '../draft/summary.ts';
import { isUpload, plainText, type Value } from '../fields/value.ts';
import { matches, newestFirst } from '../store/query.ts';
import type { Filter, Store } from '../store/store.ts';
import { ENTRY_ID } from '../wizard/route.ts';
import { type DraftInfo, type Opened, open } from './info.ts';

export const statuses = ['draft', 'completed', 'undelivered', 'archived', 'damaged'] as const;

/** Selects drafts; all that is given must hold. */
export interface DraftFilter {
  readonly wizard?: string;
  readonly status?: (typeof statuses)[number];
  /** The step that an open draft stands at, or `review`. */
  readonly step?: string;
  /** What `identify` returned for the account that it belongs to. */
  readonly user?: string;
  /** Since the last save. */
  readonly olderThan?: Duration;
  readonly newerThan?: Duration;
  /** Words that must all occur in the GUID, reference, user or answers, whatever their case and accents. */
  readonly search?: string;
  /** Includes archives. */
  readonly archives?: boolean;
}

const word = z.string().trim().min(1, 'must not be empty').optional();
const filterShape = z.strictObject({
  wizard: word,
  status: z.enum(statuses).optional(),
  step: word,
  user: word,
  olderThan: durationSchema.optional(),
  newerThan: durationSchema.optional(),
  search: word,
  archives: z.boolean().optional(),
});

/** A misspelt or empty key would otherwise select everything, which in a purge is fatal. */
export function toStoreFilter(filter: DraftFilter, now = new Date()): Filter {
  insistOn(filterShape, filter, 'the filter');
  const { wizard, status, step, user, olderThan, newerThan, archives } = filter;
  const ago = (age: Duration | undefined): Date | undefined => age && new Date(now.getTime() - milliseconds(age));
  return {
    wizard,
    step,
    user,
    status: status === 'archived' || status === 'undelivered' ? undefined : status,
    undelivered: status === 'undelivered' || undefined,
    archives: status === 'archived' ? 'only' : archives ? 'include' : undefined,
    updatedBefore: ago(olderThan),
    updatedAfter: ago(newerThan),
  };
}

const fold = (text: string): string =>
  (/^[ -~]*$/.test(text) ? text : text.normalize('NFKD').replace(/\p{M}/gu, '')).toLowerCase();

function wordsIn(value: Value): string {
  if (typeof value !== 'object' || value === null || isUpload(value)) return plainText(value);
  return Object.entries(value)
    .map(([name, inner]) => (name === ENTRY_ID ? '' : wordsIn(inner)))
    .join(' ');
}

function mentions({ draft, info, stored }: Opened, search: string | undefined): boolean {
  if (search === undefined) return true;
  const values = draft
    ? [...draft.values.values(), ...[...draft.unfinished.values()].map(({ typed }) => typed)].map(wordsIn)
    : [stored.document.toString()];
  const text = fold([info.reference, info.reference?.replace('-', ''), info.user, ...values].join(' '));
  // A GUID holds most short runs of digits somewhere, so it counts only from its start.
  const isId = (term: string): boolean =>
    term.length >= 6 && [info.id, info.playback].some((id) => id?.startsWith(term));
  // A lone accent folds to nothing, which must not match everything.
  return (
    fold(search)
      .match(/\S+/g)
      ?.every((term) => text.includes(term) || isId(term)) ?? false
  );
}

/** Whether a document passes a filter, as it would have at `now`. */
export function passes(opened: Opened, filter: DraftFilter, now: Date): boolean {
  const { stored } = opened;
  return (
    matches(
      toStoreFilter(filter, now),
      summarise(stored, stored.document, stored.modified ?? now),
      stored.archived?.getTime(),
    ) && mentions(opened, filter.search)
  );
}

/** Streams the drafts that pass, in any order. */
export async function* select(store: Store, filter: DraftFilter, now?: Date): AsyncGenerator<Opened> {
  const pace = pacer();
  for await (const stored of store.find(toStoreFilter(filter, now))) {
    await pace();
    const opened = open(stored);
    if (mentions(opened, filter.search)) yield opened;
  }
}

export async function read(store: Store, key: DraftKey): Promise<Opened | undefined> {
  const document = await store.read(key);
  const stored = document ? { wizard: key.wizard, id: key.id, document } : await store.readArchive(key);
  return stored && open(stored);
}

export function guidOf(id: string): string {
  const guid = toGuid(id);
  if (!guid) throw new SequencerError(`${JSON.stringify(id)} is not a GUID.`);
  return guid;
}

/** The draft with this id, live or archived, of whichever wizard has it. */
export async function lookUp(store: Store, id: string): Promise<Opened | undefined> {
  const guid = guidOf(id);
  for (const wizard of await store.wizards()) {
    const opened = await read(store, { wizard, id: guid });
    if (opened) return opened;
  }
  return undefined;
}

export async function listPage(
  store: Store,
  filter: DraftFilter,
  offset: number,
  limit: number,
): Promise<{ total: number; items: DraftInfo[] }> {
  const storeFilter = toStoreFilter(filter);
  if (filter.search === undefined) {
    const { total, items } = await store.page(storeFilter, offset, limit);
    return { total, items: items.map((stored) => open(stored).info) };
  }
  const byId = toGuid(filter.search) && (await lookUp(store, filter.search));
  const wanted = byId && (filter.wizard ?? byId.info.wizard) === byId.info.wizard && passes(byId, filter, new Date());
  const found: (DraftKey & { updated: number })[] = [];
  for await (const { info } of wanted ? [byId] : select(store, filter))
    found.push({ wizard: info.wizard, id: info.id, updated: Date.parse(info.updated ?? '') || 0 });
  const items: DraftInfo[] = [];
  for (const key of found.sort(newestFirst).slice(offset, offset + limit)) {
    const opened = await read(store, key);
    if (opened) items.push(opened.info);
  }
  return { total: found.length, items };
}
