// Shortens a formula without changing when it holds, given what is certain at its place in the route.

import { is } from './compare.ts';
import { type Facts, OPPOSITES } from './facts.ts';
import { and, answered, type Formula, isJunction, join, leavesOf, not, or, partsOf } from './formula.ts';
import { writeFormula } from './write-formula.ts';

/** A formula that is no harder than this is not worth a search for another. */
const EASY = 3;
const FEW_OPTIONS = 8;

/** `context` is known to hold. Any of `others` may stand for the formula or a part of it, if that reads better. */
export function simplify(formula: Formula, facts: Facts, context: Formula, others: readonly Formula[] = []): Formula {
  const shorten = (long: Formula): Formula => prune(factor(prune(long, facts, context)), facts, context);
  const pruned = shorten(formula);
  const leaves = leavesOf(formula);
  const whole = easiest([...leaves, ...leavesOf(pruned).flatMap(testsOfSameAnswer), ...others])
    .filter((other) => effortOf(other) < effortOf(pruned))
    .find((other) => facts.agree(other, pruned, context));
  if (whole !== undefined || effortOf(pruned) <= EASY) return rephrase(whole ?? pruned, facts, context);

  // What the formula implies can stand in front of it with `and`, and what implies it with `or`.
  const tests = [...leaves, ...others.flatMap(leavesOf)].flatMap((leaf) => [leaf, not(leaf)]);
  const distinct = [...new Map(tests.map((test) => [writeFormula(test), test])).values()];
  const needed = distinct.filter((test) => !facts.isPossible(and(context, pruned, not(test))));
  const enough = distinct.filter((test) => !facts.isPossible(and(context, test, not(pruned))));
  const rewritten = [
    and(...needed, prune(pruned, facts, and(context, ...needed))),
    or(...enough, prune(pruned, facts, and(context, not(or(...enough))))),
  ];
  return rephrase(easiest([pruned, ...rewritten.map(shorten)])[0] ?? pruned, facts, context);
}

const easiest = (formulas: readonly Formula[]): Formula[] => formulas.toSorted((a, b) => effortOf(a) - effortOf(b));

/** Of a few options, it may be shorter to name the one that is left. */
function testsOfSameAnswer(leaf: Formula): Formula[] {
  if (typeof leaf === 'boolean' || isJunction(leaf)) return [];
  const { subject } = leaf.kind === 'not' ? leaf.part : leaf;
  const options = subject.items.length <= FEW_OPTIONS ? subject.items : [];
  return [answered(subject), ...options.map(({ value }) => is(subject, value))];
}

/** How hard a formula is to read. To say what an answer is tells more than to say that there is one. */
function effortOf(formula: Formula): number {
  if (typeof formula === 'boolean') return 0;
  if (isJunction(formula)) return formula.parts.reduce((sum: number, part) => sum + effortOf(part), 0);
  if (formula.kind === 'not') return effortOf(formula.part) + 0.2;
  return formula.operator === 'answered' ? 2.1 : 1;
}

/** Drops each part that makes no difference beside the others, trying the hardest to read first. */
function prune(formula: Formula, facts: Facts, context: Formula): Formula {
  if (!facts.isPossible(and(context, formula))) return false;
  if (!facts.isPossible(and(context, not(formula)))) return true;
  if (!isJunction(formula)) return formula;

  const parts = [...formula.parts];
  const hardestFirst = [...parts.entries()].sort(([, a], [, b]) => effortOf(b) - effortOf(a));
  for (const [index, part] of hardestFirst) {
    const others = join(formula.kind, parts.toSpliced(index, 1));
    parts[index] = prune(part, facts, and(context, formula.kind === 'and' ? others : not(others)));
  }
  const pruned = join(formula.kind, parts);
  return effortOf(pruned) < effortOf(formula) - 0.1 ? prune(pruned, facts, context) : pruned;
}

/** Turns `(a and b) or (a and c)` into `a and (b or c)`. */
function factor(formula: Formula): Formula {
  if (!isJunction(formula)) return formula;
  const parts = formula.parts.map(factor);
  if (formula.kind === 'and') return and(...parts);

  const terms = parts.map((part) => partsOf('and', part));
  const holding = (shared: Formula) => terms.filter((term) => term.some((other) => isSame(other, shared)));
  const [shared = true] = terms.flat().sort((a, b) => holding(b).length - holding(a).length);
  const sharers = holding(shared);
  if (sharers.length < 2) return or(...parts);
  const rests = sharers.map((term) => and(...term.filter((other) => !isSame(other, shared))));
  const others = terms.filter((term) => !sharers.includes(term)).map((term) => and(...term));
  return factor(or(and(shared, or(...rests)), ...others));
}

const isSame = (a: Formula, b: Formula): boolean => a === b || writeFormula(a) === writeFormula(b);

/** Where an answer is sure to be there, `not age < 18` is `age >= 18`, and `member = false` is `not member`. */
function rephrase(formula: Formula, facts: Facts, context: Formula): Formula {
  if (typeof formula === 'boolean') return formula;
  if (isJunction(formula)) {
    const parts = [...formula.parts];
    for (const [index, part] of formula.parts.entries()) {
      const others = formula.kind === 'and' ? parts.toSpliced(index, 1) : [];
      parts[index] = rephrase(part, facts, and(context, ...others));
    }
    return join(formula.kind, parts);
  }
  const plainer = plainerWording(formula);
  return plainer && facts.agree(plainer, formula, context) ? plainer : formula;
}

function plainerWording(leaf: Exclude<Formula, boolean | { parts: unknown }>): Formula | undefined {
  if (leaf.kind === 'test') return leaf.value === 'false' ? not({ ...leaf, value: 'true' }) : undefined;
  const { part } = leaf;
  if (part.value === 'false') return { ...part, value: 'true' };
  const others = part.subject.items
    .map(({ value }) => is(part.subject, value))
    .filter(({ value }) => value !== part.value);
  if (part.operator === '=' && others.length === 1) return others[0];
  const operator = part.value === 'true' ? undefined : OPPOSITES[part.operator];
  return operator && { ...part, operator };
}
