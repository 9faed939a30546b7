import type { Problem, Result, Scope } from '../fields/field.ts';
import type { Answers, Value } from '../fields/value.ts';
import { holds } from './condition.ts';
import type { StepField } from './wizard.ts';

/** Problems by field name. One under any other name is about the page as a whole. */
export type Problems = ReadonlyMap<string, Problem>;

/** How one page's fields stand. */
export interface PageState {
  /** The fields that apply. */
  readonly fields: readonly StepField[];
  /** The answers that pass. */
  readonly answers: Answers;
  readonly problems: Problems;
}

/** Gives a field's answer, from what is stored or from what was typed. */
export type AnswerSource = (field: StepField, scope: Scope) => Result<Value | undefined>;

/** Takes a page's fields in order and adds each answer to `scope`, so that a field sees the answers above it. */
export function evaluatePage(all: readonly StepField[], scope: Scope, answerTo: AnswerSource): PageState {
  const fields: StepField[] = [];
  const answers: Answers = {};
  const problems = new Map<string, Problem>();
  for (const field of all) {
    if (!holds(field.when, scope.answers)) continue;
    fields.push(field);
    const result = answerTo(field, scope);
    if (result.problem) {
      problems.set(field.name, result.problem);
    } else if (result.value !== undefined) {
      answers[field.name] = result.value;
      scope.answers[field.name] = result.value;
    }
  }
  return { fields, answers, problems };
}
