// Turns a condition of the original into a formula, as it stands at one point of the route.

import { type Names, toFieldName } from '../names.ts';
import type { Comparison, Condition, NamedCondition } from '../read/conditions.ts';
import { type Original, PERHAPS_CUT, Unconvertible } from '../read/original.ts';
import type { Page } from '../read/pages.ts';
import { isRepeated, type Question } from '../read/questions.ts';
import type { Place, Report } from '../report.ts';
import { compareAnswer, holdsOfBlank, type Tested } from './compare.ts';
import { and, answered, type Formula, not, or } from './formula.ts';

/**
 * In the original, a condition that reads what was never asked throws, and then counts as false as a whole. So each
 * part has two formulas: when it `runs` without that, and when it also `holds`.
 */
interface Outcome {
  readonly runs: Formula;
  readonly holds: Formula;
}

export interface Surroundings {
  readonly original: Original;
  readonly conditions: ReadonlyMap<string, NamedCondition>;
  readonly questions: readonly Question[];
  /** The questions of the pages that nothing leads to. */
  readonly neverAsked: readonly Question[];
  readonly names: Names;
  readonly report: Report;
}

interface Use {
  readonly page: Page;
  readonly place: Place;
  /** The conditions that are being resolved, the innermost last. */
  readonly within: readonly NamedCondition[];
}

export class Resolver {
  /** The pages before this point, each with what holds if the person has been there. */
  readonly passed = new Map<Page, Formula>();
  /** Values that conditions read though no page asks for them, by their names in the original. */
  readonly given = new Map<string, Tested>();
  readonly #surroundings: Surroundings;

  constructor(surroundings: Surroundings) {
    this.#surroundings = surroundings;
  }

  resolve(name: string, page: Page, place: Place = { page: page.path }): Formula {
    return this.#named(name, { page, place, within: [] });
  }

  /** The questions that a name means on this page. One fork finds those of the page's section without its name. */
  questionsCalled(key: string, page: Page | undefined): Question[] {
    const { original, neverAsked } = this.#surroundings;
    const questions = [...this.#surroundings.questions, ...neverAsked];
    const other = original.format === 'xgov' ? `${page?.section?.text('name')}.${key}` : key.replace(/^.*\./, '');
    const exact = questions.filter((question) => question.key === key);
    return exact.length > 0 ? exact : questions.filter((question) => question.key === other);
  }

  #named(name: string, use: Use): Formula {
    const { original, conditions, report } = this.#surroundings;
    const named = conditions.get(name);
    if (!named && (original.isInOrder || !original.root.keys().includes('conditions')))
      throw new Unconvertible(`${use.page.path} names the condition "${name}", which is missing. ${PERHAPS_CUT}`);
    if (!named) {
      report.note(use.place, `the condition "${name}" is missing, so it never holds, as in the original.`);
      return false;
    }
    if (use.within.includes(named)) {
      const loop = [...use.within, named].map(({ title }) => `"${title}"`).join(' → ');
      throw new Unconvertible(`its conditions refer to each other in a loop: ${loop}.`);
    }
    return this.#outcome(named.condition, { ...use, within: [...use.within, named] }).holds;
  }

  #outcome(condition: Condition, use: Use): Outcome {
    switch (condition.kind) {
      case 'comparison':
        return this.#compare(condition, use);
      case 'reference':
        return { runs: true, holds: this.#named(condition.name, use) };
      case 'unreadable':
        this.#surroundings.report.loss(use.place, `${titleOf(use)} ${condition.reason}, and is taken not to hold.`);
        return { runs: true, holds: false };
      case 'not':
        return negated(this.#outcome(condition.part, use));
      default: {
        const outcomes = condition.parts.map((part) => this.#outcome(part, use));
        const empty = { runs: true, holds: condition.kind === 'and' };
        return outcomes.reduceRight((rest, first) => (condition.kind === 'and' ? both : either)(first, rest), empty);
      }
    }
  }

  #compare(comparison: Comparison, use: Use): Outcome {
    const { operator, key } = comparison;
    if (operator === '!=') return negated(this.#compare({ ...comparison, operator: '=' }, use));
    const { original, report } = this.#surroundings;
    const questions = this.questionsCalled(key, use.page);
    if (questions.length === 0) return this.#compareUnasked(comparison, use);

    // Where several pages ask under one name, the last answer stands.
    const asked = questions.filter((question) => this.passed.has(question.page) && !isRepeated(question));
    const isAlwaysSet = original.format === 'defra' && !questions.some(isRepeated);
    let holds: Formula = isAlwaysSet && holdsOfBlank(questions[0] as Question, comparison);
    let isSet: Formula = isAlwaysSet;
    for (const question of asked) {
      const visited = this.passed.get(question.page) ?? false;
      const test = compareAnswer(question, comparison);
      if (test === undefined)
        report.note(use.place, `${titleOf(use)} compares ${key} with "${comparison.value}", which it never is.`);
      const isBlank = holdsOfBlank(question, comparison) && and(visited, not(answered(question)));
      holds = or(test ?? false, isBlank, and(not(visited), holds));
      isSet = or(isSet, visited);
    }
    return { runs: or(isSet, this.#hasSectionFor(comparison)), holds };
  }

  /** Once its section exists, a missing answer can be compared, though not searched or measured. */
  #hasSectionFor({ key, operator, ofLength }: Comparison): Formula {
    if (operator === 'includes' || ofLength) return false;
    const isInSection = ({ section }: Page): boolean => key.startsWith(`${section?.text('name')}.`);
    return or(...[...this.passed].map(([page, visited]) => isInSection(page) && visited));
  }

  /** The name is either that of a question in another section, or of something that only code can have set. */
  #compareUnasked(comparison: Comparison, use: Use): Outcome {
    const { questions, names, report } = this.#surroundings;
    const { key, value, isRelative, ofLength } = comparison;
    const namesake = questions.find(({ place }) => place.component === key.replace(/^.*\./, ''));
    if (namesake) {
      const message = `${titleOf(use)} reads ${key}, but the answer is ${namesake.key}. As in the original, it finds none.`;
      report.note(use.place, message);
      return { runs: this.#hasSectionFor(comparison), holds: false };
    }
    let type = 'text';
    if (isRelative || /^\d{4}-\d\d-\d\d/.test(value)) type = 'date';
    else if (/^(true|false)$/.test(value)) type = 'yesno';
    else if (/^-?[\d.]+$/.test(value) && !ofLength) type = 'number';
    const subject = this.given.get(key) ?? { name: names.take(toFieldName(key)), type, rank: 0, items: [] };
    this.given.set(key, subject);
    const advice = `It is the hidden field "${subject.name}", for your code to set.`;
    report.loss(use.place, `a condition reads ${key}, which no page asks, so only code can have set it. ${advice}`);
    const runs = or(answered(subject), this.#hasSectionFor(comparison));
    return { runs, holds: compareAnswer(subject, comparison) ?? false };
  }
}

const titleOf = ({ within }: Use): string => `the condition "${within.at(-1)?.title}"`;

const negated = ({ runs, holds }: Outcome): Outcome => ({ runs, holds: and(runs, not(holds)) });

/** The second part is not read if the first decides. */
const both = (first: Outcome, second: Outcome): Outcome => ({
  runs: and(first.runs, or(not(first.holds), second.runs)),
  holds: and(first.holds, second.holds),
});

const either = (first: Outcome, second: Outcome): Outcome => ({
  runs: and(first.runs, or(first.holds, second.runs)),
  holds: or(first.holds, and(first.runs, second.holds)),
});
