// What `{{name}}` and `{{name.part}}` stand for in an author's text.

import type { Locale } from '../common/locale.ts';
import { isRecord } from '../common/mistakes.ts';
import { ADDRESS_COUNTRY } from '../fields/country.ts';
import type { Field } from '../fields/field.ts';
import { type Answers, isList, plainText, type Value } from '../fields/value.ts';
import { pagesOf } from './place.ts';
import type { Step } from './wizard.ts';
import type { Wording } from './wording.ts';

type FieldsByName = ReadonlyMap<string, Field>;

/** Where an answer comes from: a field, or the fields of each entry of a list. */
type Origin = Field | FieldsByName;

interface Index {
  /** The fields outside repeats, and the lists. */
  readonly outer: ReadonlyMap<string, Origin>;
  /** The fields inside repeats. Two repeats may use one name, and then the first is here. */
  readonly inner: FieldsByName;
}

const indexes = new WeakMap<readonly Step[], Index>();

function indexOf(steps: readonly Step[]): Index {
  const known = indexes.get(steps);
  if (known) return known;
  const named = (fields: readonly Field[]): [string, Field][] => fields.map((field) => [field.name, field]);
  const outer = steps.flatMap(({ repeat, fields }): [string, Origin][] =>
    repeat ? [[repeat.name, new Map(named(fields))]] : named(fields),
  );
  const inner = steps.flatMap(({ repeat, fields }) => (repeat ? named(fields) : []));
  // A look-up's result may have any parts, and none of them has a field.
  const lookups = steps
    .flatMap(pagesOf)
    .flatMap(({ lookup }): [string, Origin][] => (lookup ? [[lookup.name, new Map()]] : []));
  const index = { outer: new Map([...lookups, ...outer]), inner: new Map(inner.reverse()) };
  indexes.set(steps, index);
  return index;
}

const isField = (origin: Origin | undefined): origin is Field => origin !== undefined && !(origin instanceof Map);
const partOf = (origin: Origin | undefined, name: string): Field | undefined =>
  isField(origin) ? undefined : origin?.get(name);

interface Found {
  readonly value: Value | undefined;
  readonly origin: Origin | undefined;
}

function find(quote: string, { wizard, answers, lookups, list, reference }: Wording): Found[] | undefined {
  const [name = ''] = quote.split('.');
  const { outer, inner } = indexOf(wizard.steps);
  if (quote === 'reference' && reference !== undefined && !outer.has(name))
    return [{ value: reference, origin: undefined }];
  return findFrom(partOf(outer.get(list ?? ''), name) ?? outer.get(name) ?? inner.get(name), quote, answers, lookups);
}

/** The values that a quote names: one, or one for each entry of a list. Nothing if it cannot name any. */
function findFrom(origin: Origin | undefined, quote: string, answers: Answers, lookups?: Answers): Found[] | undefined {
  const [name = '', ...parts] = quote.split('.');
  const value: Value | undefined = Object.hasOwn(answers, name) ? answers[name] : lookups?.[name];
  if (!origin && value === undefined) return undefined;
  if (parts.length > 0 && !mayHaveParts(origin)) return undefined;
  return parts.reduce<Found[]>((found, part) => found.flatMap((whole) => partsIn(whole, part)), [{ value, origin }]);
}

/** The answer of an app's own type, which has no kind, may be anything. */
function mayHaveParts(origin: Origin | undefined): boolean {
  return !isField(origin) || [undefined, 'address', 'file'].includes(origin.type.kind);
}

function partsIn({ value, origin }: Found, part: string): Found[] {
  const isAddress = isField(origin) && origin.type.kind === 'address';
  const partOrigin = isAddress && part === 'country' ? ADDRESS_COUNTRY : partOf(origin, part);
  return (isList(value) ? value : [value]).flatMap((whole) =>
    isRecord(whole) && Object.hasOwn(whole, part) ? { value: whole[part] as Value, origin: partOrigin } : [],
  );
}

function inWords(found: Found[] | undefined, locale: Locale, answers: Answers): string | undefined {
  const show = ({ value, origin }: Found): string =>
    isField(origin) && value !== undefined ? origin.type.show(value, origin, locale, answers) : plainText(value);
  return found?.map(show).filter(Boolean).join(', ');
}

/** A quote as a person reads it. Nothing if its braces are to stay as they stand. */
export function quotedWords(quote: string, wording: Wording): string | undefined {
  return inWords(find(quote, wording), wording.locale, wording.answers);
}

/** The same for an option, which is put into words without its wizard. */
export function quoting(quote: string, origin: Origin): (locale: Locale, answers: Answers) => string | undefined {
  return (locale, answers) => inWords(findFrom(origin, quote, answers), locale, answers);
}

/** A quote as it is stored, for a program to read. */
export function quotedValue(quote: string, wording: Wording): string {
  return (find(quote, wording) ?? []).map(({ value }) => plainText(value)).join(', ');
}
