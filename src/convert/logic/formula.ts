// Conditions as data: tests on single answers, joined by and, or and not.

/** An answer that a condition can test. */
export interface Subject {
  readonly name: string;
  /** One of our field types. */
  readonly type: string;
  /** Its place among all answers, in the order in which they are asked. */
  readonly rank: number;
  readonly items: readonly { readonly value: string | number | boolean }[];
}

export type Operator = 'answered' | 'includes' | '=' | '!=' | '<' | '<=' | '>' | '>=';

/** As in an expression, no test holds for an answer that is missing. */
export interface Test {
  readonly kind: 'test';
  readonly subject: Subject;
  readonly operator: Operator;
  /** What the answer is compared with, as an expression writes it. */
  readonly value: string;
  /** Whether it is the answer's length that is compared. */
  readonly ofLength?: boolean;
}

export interface Junction {
  readonly kind: 'and' | 'or';
  readonly parts: readonly Formula[];
}

export type Formula = boolean | Test | Junction | { readonly kind: 'not'; readonly part: Test };

export const answered = (subject: Subject): Test => ({ kind: 'test', subject, operator: 'answered', value: '' });

export function isJunction(formula: Formula): formula is Junction {
  return typeof formula === 'object' && 'parts' in formula;
}

/** What a formula joins with this word, or else the formula itself. */
export function partsOf(kind: Junction['kind'], formula: Formula): readonly Formula[] {
  return isJunction(formula) && formula.kind === kind ? formula.parts : [formula];
}

export function join(kind: Junction['kind'], formulas: readonly Formula[]): Formula {
  const neutral = kind === 'and';
  const parts = [...new Set(formulas.flatMap((formula) => partsOf(kind, formula)))].filter((part) => part !== neutral);
  if (parts.includes(!neutral)) return !neutral;
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? neutral);
}

export const and = (...formulas: Formula[]): Formula => join('and', formulas);
export const or = (...formulas: Formula[]): Formula => join('or', formulas);

export function not(formula: Formula): Formula {
  if (typeof formula === 'boolean') return !formula;
  if (formula.kind === 'test') return { kind: 'not', part: formula };
  if (formula.kind === 'not') return formula.part;
  return join(formula.kind === 'and' ? 'or' : 'and', formula.parts.map(not));
}

/** The tests in a formula, each with its `not` if it has one. */
export function leavesOf(formula: Formula): Formula[] {
  if (typeof formula === 'boolean') return [];
  return isJunction(formula) ? formula.parts.flatMap(leavesOf) : [formula];
}
