// The ways in which a draft changes. Each gives a new draft, or the same one if there is nothing to change.

import { isDeepStrictEqual } from 'node:util';
import { isList, isUpload, type Typed, type Value } from '../fields/value.ts';
import type { PageState } from '../wizard/page-state.ts';
import { keyOf, opensEntry, type Place, pagesOf, splitKey } from '../wizard/place.ts';
import type { Route } from '../wizard/route.ts';
import { ENTRY_ID, type StoredLookup, storedEntries } from '../wizard/stored.ts';
import type { Step, Wizard } from '../wizard/wizard.ts';
import { withComputedAnswers } from './computed.ts';
import type { Delivery, Draft, Input, Stamp } from './draft.ts';

/** The tab that posts, and the revision of the draft that its page was drawn from. */
export type Writer = Stamp;

type Values = ReadonlyMap<string, Value>;

function withKey<V>(map: ReadonlyMap<string, V>, key: string, value: V | undefined): Map<string, V> {
  const copy = new Map(map);
  if (value === undefined) copy.delete(key);
  else copy.set(key, value);
  return copy;
}

/** The values among which a page's stand: the draft's own, or its entry's. Nothing if the entry is not stored. */
function valuesAround(draft: Draft, { step, entry }: Place): Values | undefined {
  if (!step.list) return draft.values;
  const stored = storedEntries(draft.values.get(step.list.repeat.name)).find(({ id }) => id === entry);
  return stored && new Map(Object.entries(stored.values));
}

function withEntry(draft: Draft, list: string, entry: string, values: Values | undefined): Draft {
  const entries = new Map(storedEntries(draft.values.get(list)).map((stored) => [stored.id, stored.values]));
  const changed = withKey(entries, entry, values && Object.fromEntries(values));
  const records = [...changed].map(([id, rest]) => ({ [ENTRY_ID]: id, ...rest }));
  return { ...draft, values: withKey(draft.values, list, records) };
}

/** The stored values behind a page's fields. */
export function storedOn(draft: Draft, place: Place): Readonly<Record<string, Value>> {
  const values = valuesAround(draft, place);
  const stored = place.step.fields.map(({ name }) => [name, values?.get(name)] as const);
  return Object.fromEntries(stored.filter(([, value]) => value !== undefined)) as Record<string, Value>;
}

/** A page's values once it is saved. A field that does not apply keeps its answer for when it does again. */
function merged(draft: Draft, place: Place, page: PageState): Record<string, Value> {
  const applying = new Set(page.fields.map(({ name }) => name));
  const kept = Object.entries(storedOn(draft, place)).filter(([name]) => !applying.has(name));
  return Object.fromEntries([...Object.entries(page.answers), ...kept]);
}

/** Whether saving the page would alter no answer. A field that a new definition has added counts as altered. */
export function matchesStored(draft: Draft, place: Place, page: PageState): boolean {
  return page.problems.size === 0 && isDeepStrictEqual(merged(draft, place, page), storedOn(draft, place));
}

export function isAnswered(draft: Draft, place: Place): boolean {
  return opensEntry(place.step) ? valuesAround(draft, place) !== undefined : draft.submitted.has(keyOf(place));
}

const stampOf = (draft: Draft, { tab, at }: Writer): Stamp => ({ tab, at, revision: draft.revision + 1 });

function markEdited(draft: Draft, place: Place, writer: Writer): Draft {
  return { ...dropUnfinished(draft, place), edits: withKey(draft.edits, keyOf(place), stampOf(draft, writer)) };
}

export function saveAnswers(draft: Draft, place: Place, page: PageState, writer: Writer): Draft {
  if (isAnswered(draft, place) && matchesStored(draft, place, page)) return dropUnfinished(draft, place);
  const { step, entry = '' } = place;
  const values = new Map(valuesAround(draft, place));
  for (const { name } of step.fields) values.delete(name);
  for (const [name, value] of Object.entries(merged(draft, place, page))) values.set(name, value);

  const edited = markEdited(draft, place, writer);
  if (!step.list) return markSubmitted({ ...edited, values }, step);
  const submitted = opensEntry(step) ? draft.submitted : new Set(draft.submitted).add(keyOf(place));
  return withEntry({ ...edited, submitted }, step.list.repeat.name, entry, values);
}

export function removeEntry(draft: Draft, list: Step, entry: string, writer: Writer): Draft {
  const places = pagesOf(list).map((step) => ({ step, entry }));
  if (!list.repeat || !places.some((place) => valuesAround(draft, place))) return places.reduce(dropUnfinished, draft);
  const edited = places.reduce((changed, place) => markEdited(changed, place, writer), draft);
  const keys = new Set(places.map(keyOf));
  const submitted = new Set([...draft.submitted].filter((key) => !keys.has(key)));
  const lookups = new Map([...draft.lookups].filter(([key]) => !keys.has(key)));
  return withEntry({ ...edited, submitted, lookups }, list.repeat.name, entry, undefined);
}

export function markSubmitted(draft: Draft, step: Step): Draft {
  if (draft.submitted.has(step.id)) return draft;
  const list = step.repeat?.name;
  const values = list && !draft.values.has(list) ? withKey(draft.values, list, []) : draft.values;
  return { ...draft, values, submitted: new Set(draft.submitted).add(step.id) };
}

/** Notes the digest of the answers that a step depends on. */
export function setBasis(draft: Draft, step: Step, basis: string | undefined): Draft {
  return basis === draft.basis.get(step.id) ? draft : { ...draft, basis: withKey(draft.basis, step.id, basis) };
}

export function setLookup(draft: Draft, place: Place, lookup: StoredLookup): Draft {
  return { ...draft, lookups: withKey(draft.lookups, keyOf(place), lookup) };
}

/** Makes the person go through a step again. Its answers stay, to fill the page. */
export function reopen(draft: Draft, step: Step): Draft {
  return { ...draft, submitted: new Set([...draft.submitted].filter((id) => id !== step.id)) };
}

export function withoutBlanks(typed: Typed): Typed {
  return Object.fromEntries(Object.entries(typed).filter(([, items]) => items.some(Boolean)));
}

export function keepUnfinished(draft: Draft, place: Place, input: Input, writer: Writer): Draft {
  const kept = { ...stampOf(draft, writer), typed: withoutBlanks(input.typed), language: input.language };
  return { ...draft, unfinished: withKey(draft.unfinished, keyOf(place), kept) };
}

export function dropUnfinished(draft: Draft, place: Place): Draft {
  if (!draft.unfinished.has(keyOf(place))) return draft;
  return { ...draft, unfinished: withKey(draft.unfinished, keyOf(place), undefined) };
}

/** Takes a file out of the saved answers at once, which leaves its step unfinished if the file was required. */
export function dropUpload(draft: Draft, id: string): Draft {
  const kept = (value: Value): boolean => !isUpload(value) || value.id !== id;
  const among = (entries: Iterable<[string, Value]>): [string, Value][] =>
    [...entries].filter(([, value]) => kept(value)).map(([name, value]) => [name, within(value)]);
  const within = (value: Value): Value => {
    if (typeof value !== 'object' || value === null) return value;
    return isList(value) ? value.filter(kept).map(within) : Object.fromEntries(among(Object.entries(value)));
  };
  return { ...draft, values: new Map(among(draft.values)) };
}

/** A step's own handler sets a value, or with `undefined` removes it. */
export function setValue(draft: Draft, name: string, value: Value | undefined, setBy?: Step): Draft {
  const owner = value === undefined ? undefined : setBy?.id;
  return { ...draft, values: withKey(draft.values, name, value), setBy: withKey(draft.setBy, name, owner) };
}

/** Notes the route and the computed answers in the draft, for readers that have no definition. */
export function noteRoute(draft: Draft, wizard: Wizard, route: Route): Draft {
  const { steps, current, answers } = route;
  const values = withComputedAnswers(draft.values, wizard, route);
  return {
    ...draft,
    values,
    sequence: steps.map(({ step }) => step.id),
    current: (current ? steps.indexOf(current) : steps.length) + 1,
    unused: new Set([...values.keys()].filter((name) => !Object.hasOwn(answers, name))),
    sensitive: sensitiveNames(draft, wizard),
  };
}

/** A name stays sensitive after its field has left the definition, as its answer stays in the file. */
export function sensitiveNames(draft: Draft, wizard: Wizard | undefined): string[] {
  const declared = (wizard?.steps ?? []).flatMap(({ fields, repeat }) =>
    fields
      .filter(({ sensitive }) => sensitive)
      .flatMap(({ name, was = [] }) => [name, was].flat())
      .flatMap((name) => (repeat ? [repeat.name, repeat.was ?? []].flat().map((list) => `${list}.${name}`) : name)),
  );
  return [...new Set([...draft.sensitive, ...declared])];
}

/** What is recorded with a submission. */
export interface Receipt {
  readonly reference: string;
  readonly now: Date;
  readonly deliveries: readonly Delivery[];
}

/** Freezes the answers that count. From here on no definition is needed to tell what was submitted. */
export function complete(draft: Draft, wizard: Wizard, route: Route, receipt: Receipt): Draft {
  const noted = noteRoute(draft, wizard, route);
  return {
    ...noted,
    status: 'completed',
    completed: receipt.now.toISOString(),
    reference: receipt.reference,
    values: new Map([...noted.values, ...Object.entries<Value>(route.answers)]),
    submitted: new Set([...draft.submitted].filter((key) => splitKey(key).entry === undefined)),
    unfinished: new Map(),
    edits: new Map(),
    basis: new Map(),
    // What still counts is kept for the labels of options that came from it.
    lookups: new Map(
      [...draft.lookups].filter(([key]) => route.steps.some((step) => step.lookedUp && keyOf(step) === key)),
    ),
    deliveries: receipt.deliveries,
  };
}
