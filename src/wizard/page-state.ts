// How the fields of one page stand, given the answers before it.

import { evaluate } from '../expression/index.ts';
import { withoutOptions } from '../fields/choice.ts';
import { checkField, isBlank, type Problem, type Result, type Scope } from '../fields/field.ts';
import type { Answers, Value } from '../fields/value.ts';
import { holds } from './condition.ts';
import type { StepField } from './wizard.ts';

/** Problems by field name. One under any other name is about the page as a whole. */
export type Problems = ReadonlyMap<string, Problem>;

export interface PageState {
  /** The fields that apply, with the limits and options that they have now. */
  readonly fields: readonly StepField[];
  /** The answers that pass. */
  readonly answers: Answers;
  readonly problems: Problems;
}

/** Where a page's answers come from. */
export interface AnswerSource {
  stored(name: string): Value | undefined;
  /** Set while a page is being read from its inputs. */
  typed?(field: StepField): Result<Value | undefined>;
}

/** Whether a person gives the answer. */
export function isAsked({ hidden, value }: StepField): boolean {
  return !hidden && value === undefined;
}

/** Takes a page's fields in order and adds each answer to `scope`, so that a field sees the answers above it. */
export function evaluatePage(all: readonly StepField[], scope: Scope, source: AnswerSource): PageState {
  const fields: StepField[] = [];
  const answers: Answers = {};
  const problems = new Map<string, Problem>();
  for (const defined of all) {
    if (!holds(defined.when, scope)) continue;
    const field = resolveField(defined, scope);
    const result = answerTo(field, scope, source);
    // Nobody could mend a hidden answer, so one that does not pass is left aside.
    if (field.hidden && result.problem) continue;
    fields.push(field);
    if (result.problem) {
      problems.set(field.name, result.problem);
    } else if (result.value !== undefined) {
      answers[field.name] = result.value;
      scope.answers[field.name] = result.value;
    }
  }
  return { fields, answers, problems };
}

function answerTo(field: StepField, scope: Scope, source: AnswerSource): Result<Value | undefined> {
  if (field.value !== undefined) return compute(field, scope);
  if (source.typed && !field.hidden) return source.typed(field);
  return checkField(field, source.stored(field.name), scope);
}

/** What a computed field's formula gives, before any check. */
export function computedValue(field: StepField, scope: Scope): Value | undefined {
  const { value: formula } = field;
  const computed = typeof formula === 'function' ? formula(scope.answers) : formula && evaluate(formula, scope);
  if (typeof computed === 'number') return field.type.round?.(computed, field) ?? computed;
  return isBlank(computed) ? undefined : computed;
}

/** A result outside `min` or `max` is a problem, which the person mends above. Any other misfit has no value. */
function compute(field: StepField, scope: Scope): Result<Value | undefined> {
  const computed = computedValue(field, scope);
  if (computed === undefined) return { value: undefined };
  const result = field.type.check(computed, { ...field, optional: true }, scope);
  const isMisfit = result.problem && result.problem.code !== 'min' && result.problem.code !== 'max';
  return isMisfit ? { value: undefined } : result;
}

/** The field with the limits and options that these answers give it. A limit that has no value does not apply. */
export function resolveField(field: StepField, scope: Scope): StepField {
  const { limits, optionConditions, options } = field;
  if (!limits && !optionConditions) return field;
  const limitOn = (side: 'min' | 'max'): number | string | undefined => {
    const expression = limits?.[side];
    if (!expression) return field[side];
    // Without a time zone, a limit lets through anyone's today.
    const limit = evaluate(expression, { answers: scope.answers, today: scope.todayElsewhere?.[side] ?? scope.today });
    return typeof limit === 'number' || typeof limit === 'string' ? limit : undefined;
  };
  const ruledOut = [...(optionConditions ?? [])].filter(([, when]) => !holds(when, scope)).map(([index]) => index);
  return {
    ...field,
    min: limitOn('min'),
    max: limitOn('max'),
    options: optionConditions && Array.isArray(options) ? withoutOptions(options, ruledOut) : options,
  };
}
