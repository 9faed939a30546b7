/** The functions of the language: what each takes, and what it gives. */
import { countCharacters } from '../common/text.ts';
import { itemsOf, order, type Result } from './compare.ts';
import { monthOf, yearsBetween } from './dates.ts';
import { asResult, calculate, round } from './numbers.ts';
import { commonType, itemType, mayBe, type Type } from './types.ts';

interface BuiltIn {
  readonly arity: readonly [least: number, most: number];
  /** Finishes the sentence `"sum" takes …`. */
  readonly takes: string;
  /** The type of the result, unless the operands are not what it takes. */
  type(operands: readonly Type[]): Type | undefined;
  run(operands: readonly Result[]): Result;
}

/** The `type` of a function whose operands are all of these kinds. */
const gives =
  (result: Type, ...kinds: Parameters<typeof mayBe>[1][]): BuiltIn['type'] =>
  (operands) =>
    operands.every((operand) => mayBe(operand, ...kinds)) ? result : undefined;

function extreme(name: string, direction: 1 | -1): BuiltIn {
  return {
    arity: [1, Infinity],
    takes: `numbers, dates, months or times, all of one type, as in ${name}(total, 5000)`,
    type(operands) {
      const type = commonType(operands.map(itemType));
      return type && mayBe(type, 'number', 'date', 'month', 'time') ? type : undefined;
    },
    run(operands) {
      const items = operands.flatMap(itemsOf);
      if (items.some((item) => Number.isNaN(order(item, items[0])))) return undefined;
      return items.reduce<Result>((best, item) => (order(item, best) * direction > 0 ? item : best), items[0]);
    },
  };
}

export const FUNCTIONS: ReadonlyMap<string, BuiltIn> = new Map(
  Object.entries<BuiltIn>({
    answered: {
      arity: [1, 1],
      takes: 'one name, as in answered(phone)',
      type: () => 'boolean',
      run: ([value]) => itemsOf(value).length > 0,
    },
    count: {
      arity: [1, 1],
      takes: 'one list, as in count(costs)',
      type: gives('number', 'list'),
      run: ([list]) => itemsOf(list).length,
    },
    if: {
      arity: [2, 3],
      takes: 'a condition and one or two values of one type, as in if(member, 10, 25)',
      type: ([condition = 'unknown', ...values]) => (mayBe(condition, 'boolean') ? commonType(values) : undefined),
      run: ([condition, then, otherwise]) => (condition === true ? then : otherwise),
    },
    length: {
      arity: [1, 1],
      takes: 'one text, as in length(name)',
      type: gives('number', 'text'),
      run: ([text]) => (typeof text === 'string' ? countCharacters(text, Infinity) : undefined),
    },
    max: extreme('max', 1),
    min: extreme('min', -1),
    month: {
      arity: [1, 1],
      takes: 'one date, as in month(today)',
      type: gives('month', 'date', 'month'),
      run: ([date]) => monthOf(date),
    },
    round: {
      arity: [1, 2],
      takes: 'a number and perhaps its decimal places, as in round(total, 2)',
      type: gives('number', 'number'),
      run: (operands) => round(operands[0], operands.length > 1 ? operands[1] : 0),
    },
    sum: {
      arity: [1, Infinity],
      takes: 'numbers or lists of numbers, as in sum(costs.amount)',
      type: (operands) => gives('number', 'number')(operands.map(itemType)),
      run: (operands) =>
        asResult(operands.flatMap(itemsOf).reduce<Result>((sum, item) => calculate(sum, '+', item), 0)),
    },
    years: {
      arity: [2, 2],
      takes: 'two dates or months, as in years(born, today)',
      type: gives('number', 'date', 'month'),
      run: ([from, to]) => yearsBetween(from, to),
    },
  }),
);
