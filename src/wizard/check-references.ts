import { isAsyncFunction } from 'node:util/types';
import { z } from 'zod';
import { blanksIn } from '../common/blanks.ts';
import { english, type Text } from '../common/locale.ts';
import { isRecord, type Mistake, mistakesIn, type Path, textSchema } from '../common/mistakes.ts';
import { suggest } from '../common/suggest.ts';
import { check, parse, type Type } from '../expression/index.ts';
import { choicesOf } from '../fields/choice.ts';
import { isDate, isMonth } from '../fields/date.ts';
import type { Field } from '../fields/field.ts';
import { isTime } from '../fields/time.ts';
import { comparisonAdvice, NEGATIONS } from './advice.ts';
import { CANNOT_WAIT, type Comparison } from './condition.ts';
import { expressionTypeOf } from './field-expressions.ts';
import { combinationShapes, comparisonShape } from './shapes.ts';

/** The answers that exist at some point of a definition. A field with mistakes is known by name alone. */
export type Known = Map<string, Field | 'list' | undefined>;

/** A part of a definition that refers to answers. */
export interface Referrer {
  readonly subject: string;
  /** For a field, the step that it is in. */
  readonly step?: string;
  readonly known: Known;
  /** The fields of each list in `known`. */
  readonly lists: ReadonlyMap<string, Known>;
  /** Every name in the definition, to tell a later field from a misspelt one. */
  readonly everywhere: ReadonlySet<string>;
}

const combinations = Object.entries(combinationShapes(z.unknown()));

export function checkCondition(condition: unknown, path: Path, referrer: Referrer): Mistake[] {
  if (isAsyncFunction(condition)) {
    const owner = referrer.step ? `${referrer.subject} in ${referrer.step}` : referrer.subject;
    return [{ path, message: `"when" of ${owner} is async. ${CANNOT_WAIT}` }];
  }
  if (condition === undefined || typeof condition === 'function') return [];
  if (typeof condition === 'string') return checkExpression(condition, path, referrer, 'when', ['boolean']);
  const subject = `the condition of ${referrer.subject}`;
  const negation = isRecord(condition) && misplacedNegation(condition);
  if (negation) return [{ path, message: `${subject} ${negation}` }];
  for (const [word, shape] of combinations) {
    if (!isRecord(condition) || !(word in condition)) continue;
    const inner = condition[word];
    const nested =
      Array.isArray(inner) && word !== 'not'
        ? inner.flatMap((part, index) => checkCondition(part ?? null, [...path, word, index], referrer))
        : checkCondition(inner, [...path, word], referrer);
    return [...mistakesIn(shape, condition, subject, path), ...nested];
  }
  const mistakes = mistakesIn(comparisonShape, condition, subject, path, comparisonAdvice);
  if (!isRecord(condition) || typeof condition.field !== 'string') return mistakes;
  if (!referrer.known.has(condition.field)) {
    return [...mistakes, { path: [...path, 'field'], message: notAskedYet('depends on', condition.field, referrer) }];
  }
  if (mistakes.length > 0) return mistakes;
  const [comparison, source] = [condition as unknown as Comparison, referrer.known.get(condition.field)];
  const flaw = flawIn(comparison, source === 'list' ? undefined : source);
  if (flaw) return [{ path, message: `${subject} ${flaw}` }];
  const doubt = source && doubtAbout(comparison, source);
  return doubt ? [{ path, message: `${subject} never holds: ${doubt}`, warning: true }] : [];
}

/** `key` is what the expression stands under, and `expected` the types that it may have. */
export function checkExpression(
  source: string,
  path: Path,
  referrer: Referrer,
  key: string,
  expected: Type[],
): Mistake[] {
  const parsed = parse(source);
  const typeOf = (name: string): Type | undefined => typeIn(referrer.known, name, referrer.lists);
  const mistakes = parsed.mistake ? [parsed.mistake] : check(parsed.expression, typeOf, ...expected).mistakes;
  return mistakes.map(({ message, column, unknownName }) => {
    const where = `"${key}" of ${referrer.subject}, at character ${column}`;
    if (unknownName === undefined) return { path, message: `${where}: ${message}` };
    if (!referrer.everywhere.has(unknownName))
      return { path, message: `${where}: ${message}${suggest(unknownName, referrer.known.keys())}` };
    const list = [...referrer.lists].find(([, fields]) => fields.has(unknownName))?.[0];
    const cause = list
      ? `is asked in each entry of "${list}". Write ${list}.${unknownName} for all of them.`
      : 'has no answer yet at this point. An expression reads only what stands above it, so that no circle can form.';
    return { path, message: `${where}: "${unknownName}" ${cause}` };
  });
}

function typeIn(known: Known, name: string, lists: Referrer['lists']): Type | undefined {
  if (!known.has(name)) return undefined;
  const field = known.get(name);
  if (field !== 'list') return field ? expressionTypeOf(field) : 'unknown';
  const fields: Known = lists.get(name) ?? new Map();
  const parts = [...fields.keys()].map((part) => [part, typeIn(fields, part, lists)]);
  return { list: { record: Object.fromEntries(parts) } };
}

function misplacedNegation(condition: Record<string, unknown>): string | undefined {
  const key = NEGATIONS.find((word) => word in condition);
  if (key === undefined || typeof condition.field !== 'string') return undefined;
  const given = condition[key];
  const comparison = isRecord(given) ? given : { [Array.isArray(given) ? 'in' : 'equals']: given };
  const tests = Object.entries(comparison).map(([test, value]) => `${test}: ${inYaml(value)}`);
  return `cannot have "${key}" beside "field". Write { not: { field: ${condition.field}, ${tests.join(', ')} } } instead.`;
}

function inYaml(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inYaml).join(', ')}]`;
  return typeof value === 'string' && /^\p{L}[\p{L}\d -]*$/u.test(value) ? value : JSON.stringify(value);
}

export function checkQuotes(text: unknown, path: Path, referrer: Referrer): Mistake[] {
  if (!textSchema.safeParse(text).success) return [];
  return [...new Set(blanksIn(text as Text))].flatMap((quote): Mistake[] => {
    const [name = '', ...parts] = quote.split('.');
    const type = typeIn(referrer.known, name, referrer.lists);
    const missing = type && missingPart(type, name, parts);
    if (type && !missing) return [];
    const message = missing
      ? `${referrer.subject} quotes "${quote}", but ${missing}`
      : notAskedYet('quotes', name, referrer);
    // Unless they name an address, braces with a dot may be meant as they stand, in a text about templates.
    const field = referrer.known.get(name);
    const isAddress = typeof field === 'object' && field.type.kind === 'address';
    return [{ path, message, warning: parts.length > 0 && !isAddress }];
  });
}

/** Says which of these parts, each inside the one before, a value of this type lacks. */
function missingPart(type: Type, whole: string, [part, ...rest]: string[]): string | undefined {
  if (part === undefined || type === 'unknown') return undefined;
  if (typeof type === 'object' && 'list' in type) return missingPart(type.list, whole, [part, ...rest]);
  if (typeof type !== 'object' || !('record' in type)) return `"${whole}" has no parts.`;
  const inner = Object.hasOwn(type.record, part) && type.record[part];
  if (inner) return missingPart(inner, `${whole}.${part}`, rest);
  return `"${whole}" has no part "${part}".${suggest(part, Object.keys(type.record))}`;
}

/** What is shown or sent after Submit can also quote `{{reference}}`. */
export function afterSubmit(end: Omit<Referrer, 'subject'>, subject: string): Referrer {
  return { ...end, subject, known: new Map([['reference', undefined], ...end.known]) };
}

export function checkDependencies(names: unknown, path: Path, referrer: Referrer): Mistake[] {
  return [names]
    .flat()
    .filter((name): name is string => typeof name === 'string' && !referrer.known.has(name))
    .map((name) => ({ path, message: notAskedYet('depends on', name, referrer) }));
}

function notAskedYet(verb: string, name: string, { subject, known, everywhere }: Referrer): string {
  const advice = everywhere.has(name)
    ? ' Ask it before this point, outside a repeating step.'
    : suggest(name, known.keys());
  return `${subject} ${verb} "${name}", which no earlier step asks.${advice}`;
}

type Tests = Omit<Comparison, 'field'>;

const boundsOf = ({ gt, gte, lt, lte }: Tests) => [gt, gte, lt, lte].filter((bound) => bound !== undefined);
const valuesOf = ({ equals, includes, in: among = [] }: Tests) =>
  [equals, includes, ...among].filter((value) => value !== undefined);
const isNumeric = (value: unknown): boolean => typeof value !== 'boolean' && Number.isFinite(Number(value));

/** Why a comparison could never hold, if that can be told from the field. */
function flawIn({ field: name, ...tests }: Comparison, field: Field | undefined): string | undefined {
  if (Object.keys(tests).length === 0)
    return `names "${name}" but no test. Add equals, in, includes, gt, gte, lt, lte or answered.`;
  if (!field) return undefined;
  const { kind } = field.type;
  const isProse = 'maxWords' in field.type.settings;
  if (tests.includes !== undefined && (isProse || kind === 'choice')) {
    return `uses "includes", but "${name}" is not a list. Use "equals".`;
  }
  const bounds = boundsOf(tests);
  if (kind === 'month' && !bounds.every(isMonth)) return `must compare "${name}" with a month such as 2030-12.`;
  if (kind === 'time' && !bounds.every(isTime)) return `must compare "${name}" with a time such as 09:30.`;
  if (kind === 'date' && !bounds.every(isDate)) return `must compare "${name}" with a date such as 2030-12-31.`;
  if (kind === 'number' && bounds.some((bound) => typeof bound !== 'number'))
    return `must compare "${name}" with a number.`;

  const options =
    kind === 'boolean' ? [true, false] : (field.options ?? (kind === 'choice' && field.type.options?.(english)));
  if (!Array.isArray(options)) return undefined;
  const possible = new Set(choicesOf({ options }, {}).map(({ value }) => String(value)));
  const stranger = valuesOf(tests).find((value) => !possible.has(String(value)));
  if (stranger === undefined) return undefined;
  return `expects "${stranger}", which is not an option of "${name}".${suggest(String(stranger), possible)}`;
}

/** Why a comparison does not suit the kind of answer. The form works without it, so this is only warned of. */
function doubtAbout({ field: name, ...tests }: Comparison, source: Field | 'list'): string | undefined {
  const [bounds, values] = [boundsOf(tests), valuesOf(tests)];
  const kind = source === 'list' ? undefined : source.type.kind;
  const isCounted = source === 'list' || kind === 'choices' || source.multiple;
  if (isCounted && !bounds.every(isNumeric)) return `"${name}" is a list, so compare it with a number of items.`;
  if (source === 'list')
    return values.length > 0 ? `"${name}" is a list of entries. Count them with gt, gte, lt or lte.` : undefined;
  if (kind === 'file' && (values.length > 0 || (bounds.length > 0 && !isCounted)))
    return `"${name}" is a file. Use "answered".`;
  if (kind === 'boolean' && bounds.length > 0) return `"${name}" is true or false. Use "equals".`;
  if (values.length > 0 && kind === 'number' && !values.some(isNumeric)) return `"${name}" is a number.`;
  if (values.length > 0 && kind === 'date' && !values.some(isDate)) return `"${name}" is a date such as 2030-12-31.`;
  const comparesOneOption =
    !isCounted && Array.isArray(source.options) && bounds.some((bound) => typeof bound === 'number');
  if (comparesOneOption && !choicesOf(source, {}).some(({ value }) => isNumeric(value)))
    return `no option of "${name}" is a number. Use "equals" or "in".`;
  return undefined;
}

export function checkWords(owner: Record<string, unknown>, keys: string[], path: Path, referrer: Referrer): Mistake[] {
  return keys.flatMap((key) => checkQuotes(owner[key], [...path, key], referrer));
}
