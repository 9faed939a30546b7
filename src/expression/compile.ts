/** Turns a tree into nested closures, once. They take any stored value without throwing. */
import { isRecord } from '../common/mistakes.ts';
import { type Answers, isList } from '../fields/value.ts';
import { COMPARISONS, itemsOf, present, type Result } from './compare.ts';
import { addToDate, daysBetween } from './dates.ts';
import { FUNCTIONS } from './functions.ts';
import { asResult, calculate, isNumber } from './numbers.ts';
import type { Node, NodeOf, Operation } from './tree.ts';

export interface Context {
  /** Only its own properties are read. */
  readonly answers: Answers;
  /** As `2030-12-31`. */
  readonly today: string;
}

export type Compiled = (context: Context) => Result;

export function compile(node: Node): Compiled {
  switch (node.kind) {
    case 'today':
      return ({ today }) => today;
    case 'answer': {
      const { name } = node.field;
      const members = node.members.map((member) => member.name);
      return ({ answers }) => members.reduce(memberOf, own(answers, name));
    }
    case 'list': {
      const items = node.operands.map(compile);
      return (context) => present(itemsOf(items.map((item) => item(context) ?? null)));
    }
    case 'and': {
      const conditions = node.operands.map(compile);
      return (context) => conditions.every((condition) => condition(context) === true);
    }
    case 'or': {
      const conditions = node.operands.map(compile);
      return (context) => conditions.some((condition) => condition(context) === true);
    }
    case 'not': {
      const condition = compile(node.operand);
      return (context) => condition(context) !== true;
    }
    case 'negative': {
      const operand = compile(node.operand);
      return (context) => asResult(calculate(0, '-', operand(context)));
    }
    case 'comparison': {
      const [compare, left, right] = [COMPARISONS[node.comparator], compile(node.left), compile(node.right)];
      return (context) => compare(left(context), right(context));
    }
    case 'arithmetic': {
      const unrounded = compileArithmetic(node);
      return (context) => {
        const result = unrounded(context);
        return typeof result === 'number' ? asResult(result) : result;
      };
    }
    case 'call': {
      const called = FUNCTIONS.get(node.name);
      const operands = node.operands.map(compile);
      return (context) => called?.run(operands.map((operand) => operand(context)));
    }
    default: {
      const value = present(node.value);
      return () => value;
    }
  }
}

function own(record: unknown, name: string): Result {
  return isRecord(record) && Object.hasOwn(record, name) ? present(record[name] as Result) : undefined;
}

/** A member of a list is the list of that member in each entry. */
function memberOf(value: Result, name: string): Result {
  return isList(value) ? present(value.flatMap((entry) => itemsOf(own(entry, name)))) : own(value, name);
}

/** Rounding waits for the end of the outermost calculation. */
function compileArithmetic({ first, operations }: NodeOf<'arithmetic'>): Compiled {
  const compilePart = (part: Node): Compiled => (part.kind === 'arithmetic' ? compileArithmetic(part) : compile(part));
  const start = compilePart(first);
  const steps = operations.map((operation) => ({ operation, operand: compilePart(operation.operand) }));
  return (context) =>
    steps.reduce((left, { operation, operand }) => apply(operation, left, operand(context)), start(context));
}

function apply({ sign, unit }: Operation, left: Result, right: Result): Result {
  if (unit) {
    const amount = asResult(right);
    return isNumber(amount) ? addToDate(left, sign === '-' ? -amount : amount, unit) : undefined;
  }
  return sign === '-' && typeof left === 'string' ? daysBetween(right, left) : calculate(left, sign, right);
}
