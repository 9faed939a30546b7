import { isRecord } from '../common/mistakes.ts';
import type { Draft } from '../draft/draft.ts';
import { isList, plainText, type Typed, type Value } from '../fields/value.ts';

export const MASK = '••••••';

/** The draft with these fields among its sensitive ones. It is the same object if they all are already. */
export function markSensitive(draft: Draft, names: readonly string[]): Draft {
  const added = names.filter((name) => !draft.sensitive.includes(name));
  return added.length === 0 ? draft : { ...draft, sensitive: [...draft.sensitive, ...added] };
}

/** Unfinished input goes by input name: a date has three, and an entry's do not name its list. */
export function isSensitiveInput(input: string, names: readonly string[]): boolean {
  return names
    .map((name) => name.replace(/^.*\./, ''))
    .some((field) => input === field || input.startsWith(`${field}-`));
}

/**
 * The draft with `replacement` in place of each sensitive answer, or without them if there is none.
 * It is the same object if nothing in it is sensitive.
 */
export function withoutSensitive(draft: Draft, replacement?: string): Draft {
  const names = draft.sensitive;
  if (names.length === 0) return draft;
  const secrets: string[] = [];
  const hide = (entries: Iterable<[string, Value]>, prefix = ''): [string, Value][] =>
    [...entries].flatMap(([name, value]): [string, Value][] => {
      if (names.includes(prefix + name)) {
        // A receiver may quote one part of an address.
        secrets.push(plainText(value), ...(isRecord(value) ? Object.values(value).map(plainText) : []));
        return replacement === undefined ? [] : [[name, replacement]];
      }
      const entryOf = (item: Value): Value =>
        isRecord(item) ? Object.fromEntries(hide(Object.entries(item), `${name}.`)) : item;
      return [[name, !prefix && isList(value) ? value.map(entryOf) : value]];
    });

  const hideTyped = (typed: Typed): Typed =>
    Object.fromEntries(
      Object.entries(typed).map(([input, items]) => [
        input,
        isSensitiveInput(input, names) ? [replacement ?? ''] : items,
      ]),
    );
  const values = new Map(hide(draft.values));
  // A receiver's error may quote what it refused.
  const hideIn = (text: string): string =>
    secrets.filter(Boolean).reduce((rest, secret) => rest.replaceAll(secret, MASK), text);
  return {
    ...draft,
    values,
    // What was looked up, and even the digest of a short answer, can give a sensitive one away.
    lookups: new Map(),
    basis: new Map(),
    deliveries: draft.deliveries.map((delivery) => ({ ...delivery, error: delivery.error && hideIn(delivery.error) })),
    unfinished: new Map([...draft.unfinished].map(([page, kept]) => [page, { ...kept, typed: hideTyped(kept.typed) }])),
  };
}
