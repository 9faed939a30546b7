// Works out when each page is shown. Enter and leave the pages in route order.
//
// A page is shown if a link to it is taken: the person was on the page before, and that link wins there. That they
// were on a page is told by one of its required answers, so no condition has to spell out the whole way to it.

import type { Page } from '../read/pages.ts';
import { isRepeated, type Question } from '../read/questions.ts';
import type { Place } from '../report.ts';
import { Facts } from './facts.ts';
import { and, answered, type Formula, not, or } from './formula.ts';
import { Resolver, type Surroundings } from './resolve.ts';
import { simplify } from './simplify.ts';

export class Router {
  readonly resolver: Resolver;
  readonly #surroundings: Surroundings;
  /** Whether sections open in any order, so that no page can count on an exit before it. */
  readonly #isTaskList: boolean;
  readonly #facts = new Facts();
  /** For each page ahead, when a link to it is taken. */
  readonly #arrivals = new Map<Page, Formula>();
  /** The conditions of the pages so far. A later page may share one. */
  readonly #earlier: Formula[] = [];

  constructor(surroundings: Surroundings, isTaskList: boolean) {
    this.resolver = new Resolver(surroundings);
    this.#surroundings = surroundings;
    this.#isTaskList = isTaskList;
  }

  /** When the page is shown, given that no exit came before it. */
  enter(page: Page): Formula {
    const condition = page.part.text('condition');
    if (this.resolver.passed.size === 0) return true;
    if (!this.#surroundings.original.isInOrder)
      return simplify(this.#arrivals.get(page) ?? false, this.#facts, true, this.#earlier);
    const own = condition ? this.resolver.resolve(condition, page) : true;
    // Whoever has come to a review goes no further.
    const reviews = [...this.resolver.passed].map(([{ role }, visited]) => role === 'review' && visited);
    return simplify(and(own, not(or(...reviews))), this.#facts, true);
  }

  /** A condition of something on the page, which is shown `when` it is. */
  conditionOn(page: Page, when: Formula, name: string, place?: Place): Formula {
    return simplify(this.resolver.resolve(name, page, place), this.#facts, when);
  }

  /** From here on this holds, because an exit has taken everyone else. */
  assume(fact: Formula): void {
    this.#facts.add(fact);
  }

  /** Gives when the person is left on the page because none of its links holds. */
  leave(page: Page, when: Formula): Formula {
    const questions = this.#surroundings.questions.filter((found) => found.page === page && !isRepeated(found));
    const asked = questions.filter(({ type, isHidden }) => !isHidden && type !== 'pair' && type !== 'entries');
    for (const question of asked) {
      this.#facts.add(or(not(answered(question)), when));
      if (isAlwaysAnswered(question)) this.#facts.add(or(not(when), answered(question)));
    }
    if (page.role === 'exit' && !this.#isTaskList) this.assume(not(when));

    const signs = asked.filter(isAlwaysAnswered).slice(0, 1).map(answered);
    const visited = simplify(when, this.#facts, true, signs);
    this.#earlier.push(when, ...signs);
    this.resolver.passed.set(page, visited);
    return this.#followLinks(page, visited);
  }

  /** The first link whose condition holds wins. Failing that, the last without a condition does. */
  #followLinks(page: Page, visited: Formula): Formula {
    let undecided = visited;
    const take = (to: Page, guard: Formula): void => {
      this.#arrivals.set(to, or(this.#arrivals.get(to) ?? false, simplify(and(undecided, guard), this.#facts, true)));
      undecided = and(undecided, not(guard));
    };
    for (const { to, condition } of page.links) {
      if (condition) take(to, this.conditionOn(page, visited, condition));
    }
    const fallback = page.links.findLast(({ condition }) => !condition);
    if (fallback) take(fallback.to, true);
    return page.links.length > 0 ? simplify(undecided, this.#facts, true) : false;
  }
}

const isAlwaysAnswered = ({ isOptional, revealedBy }: Question): boolean => !isOptional && !revealedBy;
