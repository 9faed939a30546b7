import { type Context, type Expression, evaluate } from '../expression/index.ts';
import { isBlank, type OptionValue } from '../fields/field.ts';
import { type Answers, isList, type Value } from '../fields/value.ts';

/** Tests of one answer; all that are given must hold. An unanswered field passes only `answered: false`. */
export interface Comparison {
  readonly field: string;
  readonly equals?: OptionValue;
  readonly in?: readonly OptionValue[];
  readonly includes?: OptionValue;
  readonly gt?: number | string;
  readonly gte?: number | string;
  readonly lt?: number | string;
  readonly lte?: number | string;
  readonly answered?: boolean;
}

type Combined<Test, A = Answers> =
  | Test
  | { readonly all: readonly Combined<Test, A>[] }
  | { readonly any: readonly Combined<Test, A>[] }
  | { readonly not: Combined<Test, A> }
  | ((answers: A) => boolean);

/** When a step, a field or an option applies. A text is an expression, such as `'age >= 18'`. */
export type Condition<A = Answers> = Combined<Comparison | string, A>;

/** A comparison in a built wizard, which knows whether `false` is a chosen "No" or a box that was left unticked. */
type BuiltComparison = Comparison & { readonly falseIsAnswer?: boolean };

export type BuiltCondition = Combined<BuiltComparison | Expression>;

export const CANNOT_WAIT =
  "It runs on every request, so it must answer at once. Fetch what it needs earlier, in a step's handler or in prefill.";

export function holds(condition: BuiltCondition | undefined, context: Context): boolean {
  if (!condition) return true;
  if (typeof condition === 'function') return Boolean(condition(context.answers));
  if ('source' in condition) return evaluate(condition, context) === true;
  if ('all' in condition) return condition.all.every((inner) => holds(inner, context));
  if ('any' in condition) return condition.any.some((inner) => holds(inner, context));
  if ('not' in condition) return !holds(condition.not, context);
  return compares(condition, context.answers[condition.field]);
}

function compares(tests: BuiltComparison, answer: Value | undefined): boolean {
  const { equals, includes, gt, gte, lt, lte, answered, falseIsAnswer = false } = tests;
  const items = new Set(isBlank(answer) ? [] : [answer].flat().map(String));
  const has = (wanted: OptionValue): boolean => items.has(String(wanted));
  const isAnswered = answer === false ? falseIsAnswer : items.size > 0;
  const quantity = quantityOf(answer);
  return (
    (answered === undefined || answered === isAnswered) &&
    (equals === undefined || (items.size === 1 && has(equals))) &&
    (tests.in === undefined || tests.in.some(has)) &&
    (includes === undefined || has(includes)) &&
    (gt === undefined || quantity > gt) &&
    (gte === undefined || quantity >= gte) &&
    (lt === undefined || quantity < lt) &&
    (lte === undefined || quantity <= lte)
  );
}

/** What `gt` and its kin compare. A list counts its entries, ticks or files. */
function quantityOf(answer: Value | undefined): number | string {
  if (isList(answer)) return answer.length;
  return typeof answer === 'number' || typeof answer === 'string' ? answer : Number.NaN;
}

const SIGNS = { equals: '=', in: 'in', includes: 'includes', gt: '>', gte: '≥', lt: '<', lte: '≤' };

export function describeCondition(condition: BuiltCondition, nested = false): string {
  const join = (parts: string[], word: string): string =>
    nested && parts.length > 1 ? `(${parts.join(word)})` : parts.join(word);
  const inner = (part: BuiltCondition): string => describeCondition(part, true);
  if (typeof condition === 'function') return 'a condition in code';
  if ('source' in condition) return nested ? `(${condition.source})` : condition.source;
  if ('all' in condition) return join(condition.all.map(inner), ' and ');
  if ('any' in condition) return join(condition.any.map(inner), ' or ');
  if ('not' in condition) return `not ${inner(condition.not)}`;
  const { field, answered, falseIsAnswer, ...tests } = condition;
  const parts = Object.entries(tests).map(
    ([test, value]) => `${field} ${SIGNS[test as keyof typeof SIGNS]} ${[value].flat().join(', ')}`,
  );
  if (answered !== undefined) parts.push(`${field} is ${answered ? 'answered' : 'blank'}`);
  return join(parts, ' and ');
}
