import { inputsOf } from '../fields/field.ts';
import type { Value } from '../fields/value.ts';
import { pagesOf, splitKey } from '../wizard/place.ts';
import { ENTRY_ID, storedEntries } from '../wizard/stored.ts';
import type { Step, StepField, Wizard } from '../wizard/wizard.ts';
import type { Draft } from './draft.ts';

/** New names by old. */
type Renames = ReadonlyMap<string, string>;
type Named = { readonly name: string; readonly was?: string | readonly string[] };

function renamesOf(named: readonly Named[]): Renames {
  const inUse = new Set(named.map(({ name }) => name));
  const pairs = named.flatMap(({ name, was = [] }) => [was].flat().map((old) => [old, name] as const));
  return new Map(pairs.filter(([old]) => !inUse.has(old)));
}

function inputRenamesOf(fields: readonly StepField[]): Renames {
  const inputs = fields.flatMap((field) =>
    inputsOf(field).map((name) => ({
      name,
      was: [field.was ?? []].flat().map((old) => old + name.slice(field.name.length)),
    })),
  );
  return renamesOf(inputs);
}

/** An answer that is already under the new name wins; the old one then stays where it is. */
function renameKeys<V>(
  entries: Iterable<readonly [string, V]>,
  rename: (key: string) => string | undefined,
): Map<string, V> {
  const all = new Map(entries);
  return new Map(
    [...all].map(([key, value]) => {
      const renamed = rename(key);
      return [renamed === undefined || all.has(renamed) ? key : renamed, value];
    }),
  );
}

function renameIn<V>(record: Readonly<Record<string, V>>, renames: Renames): Record<string, V> {
  return Object.fromEntries(renameKeys(Object.entries(record), (key) => renames.get(key)));
}

const hasHistory = ({ was, repeat, fields }: Step): boolean =>
  Boolean(was || repeat?.was || repeat?.pages.some((page) => page.was)) || fields.some((field) => field.was);

/** The draft with every `was` of today's definition applied. A completed draft stays as it was submitted. */
export function applyRenames(draft: Draft, wizard: Wizard): Draft {
  if (draft.status === 'completed' || !wizard.steps.some(hasHistory)) return draft;
  const pages = wizard.steps.flatMap(pagesOf);
  const ids = renamesOf([...wizard.steps, ...pages].map(({ id, was }) => ({ name: id, was })));
  const names = renamesOf(
    wizard.steps.flatMap((step): readonly Named[] => (step.repeat ? [step.repeat] : step.fields)),
  );
  const newId = (id: string): string => ids.get(id) ?? id;
  const newPage = (page: string): string => page.replace(/^[^/]+/, newId);

  const values = renameKeys<Value>(draft.values, (name) => names.get(name));
  const unfinished = renameKeys(draft.unfinished, newPage);
  for (const { repeat, fields } of wizard.steps) {
    const entries = storedEntries(repeat && values.get(repeat.name));
    if (repeat && entries.length > 0) {
      values.set(
        repeat.name,
        entries.map((entry) => ({ [ENTRY_ID]: entry.id, ...renameIn(entry.values, renamesOf(fields)) })),
      );
    }
  }
  for (const { id, fields } of pages) {
    for (const [page, kept] of unfinished) {
      if (splitKey(page).stepId === id)
        unfinished.set(page, { ...kept, typed: renameIn(kept.typed, inputRenamesOf(fields)) });
    }
  }
  return {
    ...draft,
    values,
    unfinished,
    edits: renameKeys(draft.edits, newPage),
    lookups: renameKeys(draft.lookups, newPage),
    basis: renameKeys(draft.basis, newId),
    submitted: new Set([...draft.submitted].map(newPage)),
    setBy: new Map([...draft.setBy].map(([name, id]) => [name, newId(id)])),
  };
}
