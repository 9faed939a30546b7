import { isRecord } from '../common/mistakes.ts';
import type { Draft } from '../draft/draft.ts';
import { sensitiveNames } from '../draft/transitions.ts';
import { isList, plainText, type Typed, type Value } from '../fields/value.ts';
import type { Wizard } from '../wizard/wizard.ts';

export const MASK = '••••••';

/**
 * The draft with `replacement` in place of each sensitive answer, or without them if there is none.
 * It is the same object if nothing in it is sensitive.
 */
export function withoutSensitive(draft: Draft, wizard: Wizard | undefined, replacement?: string): Draft {
  const names = sensitiveNames(draft, wizard);
  if (names.length === 0) return draft;
  const secrets: string[] = [];
  const hide = (entries: Iterable<[string, Value]>, prefix = ''): [string, Value][] =>
    [...entries].flatMap(([name, value]): [string, Value][] => {
      if (names.includes(prefix + name)) {
        secrets.push(plainText(value));
        return replacement === undefined ? [] : [[name, replacement]];
      }
      const entryOf = (item: Value): Value =>
        isRecord(item) ? Object.fromEntries(hide(Object.entries(item), `${name}.`)) : item;
      return [[name, !prefix && isList(value) ? value.map(entryOf) : value]];
    });

  // Unfinished input goes by input name: a date has three, and an entry's do not name its list.
  const fields = names.map((name) => name.replace(/^.*\./, ''));
  const isSecret = (input: string): boolean =>
    fields.includes(input) || fields.includes(input.replace(/-(day|month|year)$/, ''));
  const hideTyped = (typed: Typed): Typed =>
    Object.fromEntries(
      Object.entries(typed).map(([input, items]) => [input, isSecret(input) ? [replacement ?? ''] : items]),
    );
  const values = new Map(hide(draft.values));
  // A receiver's error may quote what it refused.
  const hideIn = (text: string): string =>
    secrets.filter(Boolean).reduce((rest, secret) => rest.replaceAll(secret, MASK), text);
  return {
    ...draft,
    values,
    deliveries: draft.deliveries.map((delivery) => ({ ...delivery, error: delivery.error && hideIn(delivery.error) })),
    unfinished: new Map([...draft.unfinished].map(([page, kept]) => [page, { ...kept, typed: hideTyped(kept.typed) }])),
  };
}
