// A binary decision diagram: each function of true-or-false variables is one number, so equal functions are equal numbers.

export type Decision = number;
export const NEVER: Decision = 0;
export const ALWAYS: Decision = 1;

interface Branch {
  /** Variables are decided in the order of these numbers. */
  readonly variable: number;
  readonly ifFalse: Decision;
  readonly ifTrue: Decision;
}

export class DecisionDiagram {
  readonly #branches: Branch[] = [NEVER, ALWAYS].map((end) => ({ variable: Infinity, ifFalse: end, ifTrue: end }));
  readonly #byContent = new Map<string, Decision>();
  readonly #chosen = new Map<string, Decision>();

  /** A measure of the work done so far. */
  get size(): number {
    return this.#chosen.size;
  }

  variable(variable: number): Decision {
    return this.#branch(variable, NEVER, ALWAYS);
  }

  and(a: Decision, b: Decision): Decision {
    return this.choose(a, b, NEVER);
  }

  or(a: Decision, b: Decision): Decision {
    return this.choose(a, ALWAYS, b);
  }

  not(a: Decision): Decision {
    return this.choose(a, NEVER, ALWAYS);
  }

  /** `yes` where `condition` holds, and `no` elsewhere. */
  choose(condition: Decision, yes: Decision, no: Decision): Decision {
    if (condition === ALWAYS || yes === no) return yes;
    if (condition === NEVER) return no;
    if (yes === ALWAYS && no === NEVER) return condition;
    const key = `${condition} ${yes} ${no}`;
    const known = this.#chosen.get(key);
    if (known !== undefined) return known;
    const first = this.#firstVariable(condition, yes, no);
    const where = (value: boolean): Decision =>
      this.choose(this.#given(condition, first, value), this.#given(yes, first, value), this.#given(no, first, value));
    const result = this.#branch(first, where(false), where(true));
    this.#chosen.set(key, result);
    return result;
  }

  /** Whether both can hold at once. Unlike `and`, it adds nothing to the diagram. */
  overlap(a: Decision, b: Decision, tried = new Set<number>()): boolean {
    if (a === NEVER || b === NEVER) return false;
    if (a === ALWAYS || b === ALWAYS) return true;
    const pair = a * this.#branches.length + b;
    if (tried.has(pair)) return false;
    tried.add(pair);
    const first = this.#firstVariable(a, b);
    return [false, true].some((value) =>
      this.overlap(this.#given(a, first, value), this.#given(b, first, value), tried),
    );
  }

  #firstVariable(...decisions: Decision[]): number {
    return Math.min(...decisions.map((decision) => (this.#branches[decision] as Branch).variable));
  }

  #given(decision: Decision, variable: number, value: boolean): Decision {
    const branch = this.#branches[decision] as Branch;
    if (branch.variable !== variable) return decision;
    return value ? branch.ifTrue : branch.ifFalse;
  }

  #branch(variable: number, ifFalse: Decision, ifTrue: Decision): Decision {
    if (ifFalse === ifTrue) return ifTrue;
    const key = `${variable} ${ifFalse} ${ifTrue}`;
    const decision = this.#byContent.get(key) ?? this.#branches.push({ variable, ifFalse, ifTrue }) - 1;
    this.#byContent.set(key, decision);
    return decision;
  }
}
