// The one walk from a definition and stored answers to the route. Whatever depends on a person's position reads it.

import { todayAt } from '../fields/calendar.ts';
import { checkField, type Problem, type Scope } from '../fields/field.ts';
import type { Answers, Value } from '../fields/value.ts';
import { holds } from './condition.ts';
import { evaluatePage, type PageState, type Problems } from './page-state.ts';
import type { Place } from './place.ts';
import { basisOf, type StoredAnswers, type StoredEntry, storedEntries } from './stored.ts';
import type { Repeat, Step, Wizard } from './wizard.ts';

/** A page that applies, and how it stands. The list of a repeat has `entries` in place of `fields`. */
export interface RouteStep extends Place, PageState {
  readonly entries: readonly RouteEntry[];
  readonly done: boolean;
}

export interface RouteEntry {
  readonly id: string;
  /** Those of the repeat's pages that apply to it. */
  readonly pages: readonly RouteStep[];
  readonly answers: Answers;
  readonly done: boolean;
}

export interface Route extends Scope {
  readonly steps: readonly RouteStep[];
  /** The first step that is not done; none once the form is ready to submit. */
  readonly current: RouteStep | undefined;
  /** The answers that count. */
  readonly answers: Answers;
}

export function walk(wizard: Wizard, stored: StoredAnswers, now = new Date()): Route {
  const scope: Scope = { answers: {}, ...todayAt(now, wizard.timezone) };
  const steps = walkSteps(wizard.steps, scope, (step) =>
    step.repeat ? listOnRoute(step, step.repeat, stored, scope) : pageOnRoute(step, stored, scope),
  );
  return { ...scope, steps, current: steps.find(({ done }) => !done) };
}

function walkSteps(steps: readonly Step[], scope: Scope, onRoute: (step: Step) => RouteStep): RouteStep[] {
  const route: RouteStep[] = [];
  let pastCurrent = false;
  for (const step of steps) {
    // Past the current step answers are missing, which is no reason to end the route and may trip the author's code.
    if (pastCurrent && step.exit) continue;
    try {
      if (!holds(step.when, scope.answers)) continue;
      const routeStep = onRoute(step);
      route.push(routeStep);
      pastCurrent ||= !routeStep.done;
    } catch (error) {
      if (!pastCurrent) throw error;
      forgetAnswers(step, scope);
    }
    if (step.exit) break;
  }
  return route;
}

function forgetAnswers({ fields }: Step, { answers }: Scope): void {
  for (const { name } of fields) delete answers[name];
}

const NO_PROBLEMS: Problems = new Map();

function unanswered(step: Step, entry?: string): RouteStep {
  return { step, entry, fields: [], entries: [], answers: {}, problems: NO_PROBLEMS, done: false };
}

function answered({ step, entry }: Place, scope: Scope, storedValue: (name: string) => Value | undefined): RouteStep {
  const { fields, answers, problems } = evaluatePage(step.fields, scope, (field) =>
    checkField(field, storedValue(field.name), scope),
  );
  return { step, entry, fields, entries: [], answers, problems, done: problems.size === 0 };
}

function pageOnRoute(step: Step, stored: StoredAnswers, scope: Scope): RouteStep {
  const outdated = step.dependsOn !== undefined && stored.basis.get(step.id) !== basisOf(step, scope.answers);
  if (!stored.submitted.has(step.id) || step.exit || outdated) return unanswered(step);

  const page = answered({ step }, scope, (name) => stored.values.get(name));
  for (const [name, owner] of step.handler ? stored.setBy : []) {
    const value = stored.values.get(name);
    if (owner !== step.id || value === undefined || name === '__proto__') continue;
    page.answers[name] = value;
    scope.answers[name] = value;
  }
  return page;
}

function listOnRoute(step: Step, repeat: Repeat, stored: StoredAnswers, scope: Scope): RouteStep {
  const entries = storedEntries(stored.values.get(repeat.name)).map((entry) =>
    walkEntry(repeat, entry, scope, () => true),
  );
  const problems = problemsOfList(repeat, entries);
  const done = problems.size === 0 && stored.submitted.has(step.id);
  const answers = done ? { [repeat.name]: entries.map((entry) => entry.answers) } : {};
  Object.assign(scope.answers, answers);
  return { step, fields: [], entries, answers, problems, done };
}

function walkEntry(
  repeat: Repeat,
  { id, values }: StoredEntry,
  scope: Scope,
  isSubmitted: (page: Place) => boolean,
): RouteEntry {
  const pages = walkSteps(repeat.pages, scope, (step) => {
    const place = { step, entry: id };
    return isSubmitted(place) ? answered(place, scope, (name) => values[name]) : unanswered(step, id);
  });
  // An entry's answers are visible only to its own pages.
  for (const { step } of pages) forgetAnswers(step, scope);
  const answers = Object.assign({}, ...pages.map((page) => page.answers));
  return { id, pages, answers, done: pages.every(({ done }) => done) };
}

/** Too few or too many entries, or else a problem under the id of each that is not done. */
function problemsOfList({ min, max }: Repeat, entries: readonly RouteEntry[]): Problems {
  if (entries.length < min) return new Map([['', { code: 'min', limit: min }]]);
  if (entries.length > max) return new Map([['', { code: 'max', limit: max }]]);
  const incomplete = entries.filter(({ done }) => !done);
  return new Map<string, Problem>(incomplete.map(({ id }) => [id, { code: 'invalid' }]));
}

/** An entry of a list on the route. One that is not stored yet has all its pages ahead. */
export function entryOf(route: Route, list: RouteStep, id: string): RouteEntry {
  const stored = list.entries.find((entry) => entry.id === id);
  return stored ?? walkEntry(list.step.repeat as Repeat, { id, values: {} }, scopeAt(route, list), () => false);
}

/** What a page's conditions, options and texts can see: the answers of the pages before it, in an object of their own. */
export function scopeAt(route: Route, { step, entry }: Place): Scope {
  const answers: Answers = {};
  const addUpTo = (last: Step, steps: readonly RouteStep[]): RouteStep | undefined => {
    for (const earlier of steps) {
      if (earlier.step === last) return earlier;
      Object.assign(answers, earlier.answers);
    }
    return undefined;
  };
  const list = addUpTo(step.list ?? step, route.steps);
  if (list && entry !== undefined) addUpTo(step, entryOf(route, list, entry).pages);
  return { answers, today: route.today, todayElsewhere: route.todayElsewhere };
}
