import { isDeepStrictEqual } from 'node:util';
import { type Answers, isList, isUpload, type Typed, type Value } from '../fields/value.ts';
import { basisOf, ENTRY_ID, type Route, type Sheet, storedEntries } from '../wizard/route.ts';
import type { Step, Wizard } from '../wizard/wizard.ts';
import type { Delivery, Draft, Input, Stamp } from './draft.ts';

/** What one HTML form edits: a step, or one entry of a repeating step. */
export interface Page {
  readonly step: Step;
  readonly entry?: string;
}

/** The tab that posts, and the revision of the draft that its page was drawn from. */
export type Writer = Stamp;

export const keyOf = ({ step, entry }: Page): string => (entry === undefined ? step.id : `${step.id}/${entry}`);

function withKey<V>(map: ReadonlyMap<string, V>, key: string, value: V | undefined): Map<string, V> {
  const copy = new Map(map);
  if (value === undefined) copy.delete(key);
  else copy.set(key, value);
  return copy;
}

/** The stored values behind a page's fields. */
export function storedOn(draft: Draft, { step, entry }: Page): Readonly<Record<string, Value>> {
  if (step.repeat)
    return storedEntries(draft.values.get(step.repeat.name)).find(({ id }) => id === entry)?.values ?? {};
  const stored = step.fields.map(({ name }) => [name, draft.values.get(name)] as const);
  return Object.fromEntries(stored.filter(([, value]) => value !== undefined)) as Record<string, Value>;
}

/** A page's values once a sheet is saved to it. A field that does not apply keeps its answer for when it does again. */
function merged(draft: Draft, page: Page, sheet: Sheet): Record<string, Value> {
  const kept = Object.entries(storedOn(draft, page)).filter(
    ([name]) => !sheet.fields.some((field) => field.name === name),
  );
  return Object.fromEntries([...Object.entries(sheet.answers), ...kept]);
}

/** Whether saving the sheet would alter no answer. A field that a new definition has added counts as altered. */
export function matchesStored(draft: Draft, page: Page, sheet: Sheet): boolean {
  return sheet.problems.size === 0 && isDeepStrictEqual(merged(draft, page, sheet), storedOn(draft, page));
}

export function isAnswered(draft: Draft, { step, entry }: Page): boolean {
  if (!step.repeat) return draft.submitted.has(step.id);
  return storedEntries(draft.values.get(step.repeat.name)).some(({ id }) => id === entry);
}

const isUnseen = (last: Stamp | undefined, writer: Writer): boolean =>
  last !== undefined && last.tab !== writer.tab && last.revision > writer.revision;

/** Whether another tab has changed the page's answers since the writer's page was drawn. */
export function changedElsewhere(draft: Draft, page: Page, writer: Writer): boolean {
  return isUnseen(draft.edits.get(keyOf(page)), writer);
}

/** What another tab has left unfinished on the page since then. */
export function typedElsewhere(draft: Draft, page: Page, writer: Writer): Typed | undefined {
  const unfinished = draft.unfinished.get(keyOf(page));
  return isUnseen(unfinished, writer) ? unfinished?.typed : undefined;
}

/** Whether anything has been written to the page that is newer than what the writer brings. */
export function overtaken(draft: Draft, page: Page, writer: Writer): boolean {
  return [draft.edits.get(keyOf(page)), draft.unfinished.get(keyOf(page))].some(
    (last) => last && (last.tab === writer.tab ? last.at >= writer.at : last.revision > writer.revision),
  );
}

const stampOf = (draft: Draft, { tab, at }: Writer): Stamp => ({ tab, at, revision: draft.revision + 1 });

function stamped(draft: Draft, page: Page, writer: Writer): Draft {
  return { ...dropUnfinished(draft, page), edits: withKey(draft.edits, keyOf(page), stampOf(draft, writer)) };
}

export function saveAnswers(draft: Draft, page: Page, sheet: Sheet, writer: Writer): Draft {
  if (isAnswered(draft, page) && matchesStored(draft, page, sheet)) return dropUnfinished(draft, page);
  const { step, entry = '' } = page;
  const answers = merged(draft, page, sheet);
  const edited = stamped(draft, page, writer);
  if (step.repeat) return changeEntries(edited, step.repeat.name, entry, answers);

  const values = new Map(draft.values);
  for (const { name } of step.fields) values.delete(name);
  for (const [name, value] of Object.entries(answers)) values.set(name, value);
  return markSubmitted({ ...edited, values }, step);
}

export function removeEntry(draft: Draft, page: Page, writer: Writer): Draft {
  if (!page.step.repeat || !isAnswered(draft, page)) return dropUnfinished(draft, page);
  return changeEntries(stamped(draft, page, writer), page.step.repeat.name, page.entry ?? '', undefined);
}

function changeEntries(draft: Draft, list: string, entry: string, values: Record<string, Value> | undefined): Draft {
  const entries = new Map(storedEntries(draft.values.get(list)).map((stored) => [stored.id, stored.values]));
  const changed = [...withKey(entries, entry, values)].map(([id, rest]) => ({ [ENTRY_ID]: id, ...rest }));
  return { ...draft, values: withKey(draft.values, list, changed) };
}

export function markSubmitted(draft: Draft, step: Step): Draft {
  if (draft.submitted.has(step.id)) return draft;
  const list = step.repeat?.name;
  const values = list && !draft.values.has(list) ? withKey(draft.values, list, []) : draft.values;
  return { ...draft, values, submitted: new Set(draft.submitted).add(step.id) };
}

/** Marks a handler's step done, and notes the answers that it depended on then. */
export function markHandled(draft: Draft, step: Step, earlier: Answers): Draft {
  const basis = basisOf(step, earlier);
  const changed =
    basis === draft.basis.get(step.id) ? draft : { ...draft, basis: withKey(draft.basis, step.id, basis) };
  return markSubmitted(changed, step);
}

/** Makes the person go through a step again. Its answers stay, to fill the page. */
export function reopen(draft: Draft, step: Step): Draft {
  return { ...draft, submitted: new Set([...draft.submitted].filter((id) => id !== step.id)) };
}

export function withoutBlanks(typed: Typed): Typed {
  return Object.fromEntries(Object.entries(typed).filter(([, items]) => items.some(Boolean)));
}

export function keepUnfinished(draft: Draft, page: Page, input: Input, writer: Writer): Draft {
  const kept = { ...stampOf(draft, writer), typed: withoutBlanks(input.typed), language: input.language };
  return { ...draft, unfinished: withKey(draft.unfinished, keyOf(page), kept) };
}

export function dropUnfinished(draft: Draft, page: Page): Draft {
  if (!draft.unfinished.has(keyOf(page))) return draft;
  return { ...draft, unfinished: withKey(draft.unfinished, keyOf(page), undefined) };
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

/** Notes the route in the draft, for readers that have no definition. */
export function locate(draft: Draft, wizard: Wizard, { stops, current, answers }: Route): Draft {
  return {
    ...draft,
    sequence: stops.map(({ step }) => step.id),
    current: (current ? stops.indexOf(current) : stops.length) + 1,
    unused: new Set([...draft.values.keys()].filter((name) => !Object.hasOwn(answers, name))),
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

/** Freezes the answers that count. From here on no definition is needed to tell what was submitted. */
export function complete(
  draft: Draft,
  wizard: Wizard,
  route: Route,
  receipt: { reference: string; now: Date; deliveries: Delivery[] },
): Draft {
  return {
    ...locate(draft, wizard, route),
    status: 'completed',
    completed: receipt.now.toISOString(),
    reference: receipt.reference,
    values: new Map([...draft.values, ...Object.entries<Value>(route.answers)]),
    unfinished: new Map(),
    edits: new Map(),
    basis: new Map(),
    deliveries: receipt.deliveries,
  };
}
