import { ALWAYS, type Decision, DecisionDiagram, NEVER } from './decision-diagram.ts';
import { and, answered, type Formula, isJunction, not, type Operator, type Subject, type Test } from './formula.ts';

/** What holds of an answer exactly when the key does not. */
export const OPPOSITES: Partial<Record<Operator, Operator>> = {
  '=': '!=',
  '!=': '=',
  '<': '>=',
  '>=': '<',
  '>': '<=',
  '<=': '>',
};

/** Past this much work no more facts are taken in. Conditions then come out longer, and as right. */
const MOST_WORK = 1_500_000;
const VARIABLES_PER_SUBJECT = 1_000_000;

/** What is certain at some point of a route, such as that a radio has one answer, or that no exit was taken. */
export class Facts {
  readonly #diagram = new DecisionDiagram();
  readonly #variables = new Map<string, Decision>();
  readonly #decisions = new WeakMap<object, Decision>();
  /** For each answer, the tests for its single values. */
  readonly #valueTests = new Map<Subject, Decision[]>();
  #known = ALWAYS;

  add(fact: Formula): void {
    this.#learn(this.#decide(fact));
  }

  isPossible(formula: Formula): boolean {
    const decision = this.#decide(formula);
    return this.#diagram.overlap(this.#known, decision);
  }

  /** Whether two formulas agree wherever `context` holds. */
  agree(a: Formula, b: Formula, context: Formula = true): boolean {
    return !this.isPossible(and(context, a, not(b))) && !this.isPossible(and(context, b, not(a)));
  }

  #learn(decision: Decision): void {
    if (this.#diagram.size < MOST_WORK) this.#known = this.#diagram.and(this.#known, decision);
  }

  #decide(formula: Formula): Decision {
    if (typeof formula === 'boolean') return formula ? ALWAYS : NEVER;
    const decision = this.#decisions.get(formula) ?? this.#decideAfresh(formula);
    this.#decisions.set(formula, decision);
    return decision;
  }

  #decideAfresh(formula: Exclude<Formula, boolean>): Decision {
    const diagram = this.#diagram;
    if (isJunction(formula))
      return formula.parts.map((part) => this.#decide(part)).reduceRight((a, b) => diagram[formula.kind](a, b));
    if (formula.kind === 'not') return diagram.not(this.#decide(formula.part));

    const isAnswered = this.#variable(answered(formula.subject));
    const opposite = plainerOpposite(formula);
    return diagram.and(isAnswered, opposite ? diagram.not(this.#decide(opposite)) : this.#variable(formula));
  }

  #variable(test: Test): Decision {
    const { subject, operator, value, ofLength = false } = test;
    const key = [subject.name, operator, value, ofLength].join(' ');
    const known = this.#variables.get(key);
    if (known !== undefined) return known;
    // The diagram stays small if the tests of one answer stand together, in the order of the route.
    const variable = this.#diagram.variable(subject.rank * VARIABLES_PER_SUBJECT + this.#variables.size);
    this.#variables.set(key, variable);
    const isForOneValue = operator === 'includes' || (operator === '=' && !ofLength && subject.type !== 'date');
    if (isForOneValue) this.#learnOfValue(test, variable);
    return variable;
  }

  /** A single answer has at most one value, and a choice has at least one of its options. */
  #learnOfValue({ subject, operator }: Test, variable: Decision): void {
    const diagram = this.#diagram;
    const others = this.#valueTests.get(subject) ?? [];
    const anyOther = others.reduce((a, b) => diagram.or(a, b), NEVER);
    if (operator === '=') this.#learn(diagram.not(diagram.and(variable, anyOther)));
    if (others.length + 1 === subject.items.length) this.#learn(diagram.or(variable, anyOther));
    this.#valueTests.set(subject, [...others, variable]);
  }
}

/** Of two opposite tests, only one needs a variable. */
function plainerOpposite(test: Test): Test | undefined {
  if (test.operator === '=' && test.value === 'false') return { ...test, value: 'true' };
  const operator = ['!=', '<=', '>='].includes(test.operator) ? OPPOSITES[test.operator] : undefined;
  return operator && { ...test, operator };
}
