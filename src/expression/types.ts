/** The types of values, and which of them go together. */

/** `unknown` is for what code supplies. It goes with every type. */
export type Kind = 'number' | 'text' | 'boolean' | 'date' | 'month' | 'time' | 'unknown';

export type Type =
  | Kind
  | { readonly list: Type }
  | { readonly record: Readonly<Record<string, Type>> }
  | { readonly choice: readonly (string | number | boolean)[] };

type AnyKind = Kind | 'list' | 'record';

/** A choice counts as what its options are, and as text if they are mixed. */
export function kindOf(type: Type): AnyKind {
  if (typeof type === 'string') return type;
  if ('list' in type) return 'list';
  if ('record' in type) return 'record';
  if (type.choice.length === 0) return 'unknown';
  if (type.choice.every((option) => typeof option === 'number')) return 'number';
  return type.choice.every((option) => typeof option === 'boolean') ? 'boolean' : 'text';
}

export function mayBe(type: Type, ...kinds: AnyKind[]): boolean {
  const kind = kindOf(type);
  return kind === 'unknown' || kinds.includes(kind);
}

export const isListType = (type: Type): type is { readonly list: Type } => typeof type === 'object' && 'list' in type;

/** The type of a list's items, or else the type itself. */
export const itemType = (type: Type): Type => (isListType(type) ? type.list : type);

export const optionsOf = (type: Type): readonly (string | number | boolean)[] | undefined =>
  typeof type === 'object' && 'choice' in type && type.choice.length > 0 ? type.choice : undefined;

/** The one type that all of these have, if there is one. */
export function commonType(types: readonly Type[]): Type | undefined {
  const known = types.filter((type) => kindOf(type) !== 'unknown');
  const [first] = known;
  if (first === undefined) return 'unknown';
  const kind = kindOf(first);
  if (known.some((type) => kindOf(type) !== kind)) return undefined;
  if (kind === 'record') return first;
  if (kind !== 'list') return kind;
  const item = commonType(known.map(itemType));
  return item && { list: item };
}

const WORDS: Readonly<Record<AnyKind, readonly [one: string, many: string]>> = {
  number: ['a number', 'numbers'],
  text: ['text', 'texts'],
  boolean: ['true or false', 'true or false values'],
  date: ['a date', 'dates'],
  month: ['a month', 'months'],
  time: ['a time', 'times'],
  unknown: ['a value', 'values'],
  list: ['a list', 'lists'],
  record: ['a group of answers', 'entries'],
};

export function describeType(type: Type): string {
  return isListType(type) ? `a list of ${WORDS[kindOf(type.list)][1]}` : WORDS[kindOf(type)][0];
}
