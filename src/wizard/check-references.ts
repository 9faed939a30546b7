import { z } from 'zod';
import { blanksIn, type Text } from '../common/locale.ts';
import { isRecord, type Mistake, mistakesIn, type Path, textSchema } from '../common/mistakes.ts';
import { suggest } from '../common/suggest.ts';
import { choicesOf } from '../fields/choice.ts';
import { isDate } from '../fields/date.ts';
import type { Field } from '../fields/field.ts';
import type { Comparison } from './condition.ts';
import { combinationShapes, comparisonShape } from './shapes.ts';

/** The answers that exist at some point of a definition. A list, or a field with mistakes, is known by name alone. */
export type Known = ReadonlyMap<string, Field | undefined>;

/** A part of a definition that refers to answers. */
export interface Referrer {
  readonly subject: string;
  readonly known: Known;
  /** Every name in the definition, to tell a later field from a misspelt one. */
  readonly everywhere: ReadonlySet<string>;
}

const combinations = Object.entries(combinationShapes(z.unknown()));

export function checkCondition(condition: unknown, path: Path, referrer: Referrer): Mistake[] {
  if (condition === undefined || typeof condition === 'function') return [];
  const subject = `the condition of ${referrer.subject}`;
  for (const [word, shape] of combinations) {
    if (!isRecord(condition) || !(word in condition)) continue;
    const inner = condition[word];
    const nested =
      Array.isArray(inner) && word !== 'not'
        ? inner.flatMap((part, index) => checkCondition(part ?? null, [...path, word, index], referrer))
        : checkCondition(inner, [...path, word], referrer);
    return [...mistakesIn(shape, condition, subject, path), ...nested];
  }
  const mistakes = mistakesIn(comparisonShape, condition, subject, path);
  if (!isRecord(condition) || typeof condition.field !== 'string') return mistakes;
  if (!referrer.known.has(condition.field)) {
    return [...mistakes, { path: [...path, 'field'], message: notAskedYet('depends on', condition.field, referrer) }];
  }
  const flaw = mistakes.length === 0 && flawIn(condition as unknown as Comparison, referrer.known.get(condition.field));
  return flaw ? [{ path, message: `${subject} ${flaw}` }] : mistakes;
}

export function checkQuotes(text: unknown, path: Path, referrer: Referrer): Mistake[] {
  if (!textSchema.safeParse(text).success) return [];
  return [...new Set(blanksIn(text as Text))]
    .filter((name) => !referrer.known.has(name))
    .map((name) => ({ path, message: notAskedYet('quotes', name, referrer) }));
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

/** Why a comparison could never hold, if that can be told from the field. */
function flawIn({ field: name, ...tests }: Comparison, field: Field | undefined): string | undefined {
  if (Object.keys(tests).length === 0)
    return `names "${name}" but no test. Add equals, in, includes, gt, gte, lt, lte or answered.`;
  if (!field) return undefined;
  const type = field.type.name;
  if (tests.includes !== undefined && ['text', 'textarea', 'radio', 'select'].includes(type)) {
    return `uses "includes", but "${name}" is not a list. Use "equals".`;
  }
  const bounds = [tests.gt, tests.gte, tests.lt, tests.lte].filter((bound) => bound !== undefined);
  if (type === 'date' && !bounds.every(isDate)) return `must compare "${name}" with a date such as 2030-12-31.`;
  if (type === 'number' && bounds.some((bound) => typeof bound !== 'number'))
    return `must compare "${name}" with a number.`;

  const options = type === 'checkbox' ? [true, false] : field.options;
  if (!Array.isArray(options)) return undefined;
  const possible = choicesOf({ options }, {}).map(({ value }) => String(value));
  const stranger = [tests.equals, tests.includes, ...(tests.in ?? [])].find(
    (value) => value !== undefined && !possible.includes(String(value)),
  );
  if (stranger === undefined) return undefined;
  return `expects "${stranger}", which is not an option of "${name}".${suggest(String(stranger), possible)}`;
}
