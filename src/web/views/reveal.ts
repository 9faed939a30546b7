// How a page's script can tell which of its fields apply, as the person types.

import type { Context, Expression } from '../../expression/index.ts';
import { choicesOf } from '../../fields/choice.ts';
import type { OptionValue } from '../../fields/field.ts';
import type { Answers, Value } from '../../fields/value.ts';
import { type BuiltCondition, type Comparison, holds } from '../../wizard/condition.ts';
import { isAsked } from '../../wizard/page-state.ts';
import { namesReadBy, type Reading } from '../../wizard/reading.ts';
import type { Step, StepField } from '../../wizard/wizard.ts';

/** A condition as the browser script tests it: on nothing but which boxes of the page are ticked. */
export type Rule =
  | { readonly input: string; readonly values: readonly string[]; readonly blank: boolean }
  | { readonly all: readonly Rule[] }
  | { readonly any: readonly Rule[] }
  | { readonly not: Rule };

/** Whether something reads an answer of this page. If not, it cannot change while the person types. */
export function readsPage(reading: Reading | undefined, { fields }: Step, answers: Answers): boolean {
  return namesReadBy(reading, answers).some((name) => fields.some((field) => field.name === name));
}

/** What `data-when` holds for a field or a note; nothing if its page has no say in whether it applies. */
export function revealRule(when: BuiltCondition | undefined, step: Step, context: Context): string | undefined {
  if (!when || !readsPage(when, step, context.answers)) return undefined;
  return JSON.stringify(ruleFor(when, step.fields, context) ?? 'ask');
}

/** Nothing if the condition takes more than ticks to decide; the script then asks the server. */
export function ruleFor(when: BuiltCondition, fields: readonly StepField[], context: Context): Rule | undefined {
  if (typeof when === 'function') return undefined;
  if (!('field' in when || 'source' in when)) {
    const parts = 'all' in when ? when.all : 'any' in when ? when.any : [when.not];
    const rules = parts.map((part) => ruleFor(part, fields, context));
    if (!rules.every((rule) => rule !== undefined)) return undefined;
    return 'all' in when ? { all: rules } : 'any' in when ? { any: rules } : { not: { all: rules } };
  }
  const names = namesReadBy(when, context.answers);
  const [field, ...others] = fields.filter(({ name }) => names.includes(name));
  if (!field) return holds(when, context) ? { all: [] } : { any: [] };
  const possible = others.length === 0 && isAsked(field) && !field.when && decidingTicks(when, field, context.answers);
  if (!possible) return undefined;

  const answers = { ...context.answers };
  const holdsWith = (test: BuiltCondition, value: Value | undefined): boolean => {
    answers[field.name] = value;
    return holds(test, { answers, today: context.today });
  };
  // A long `in` is looked through once, and not once for each option.
  const listed = 'field' in when && when.in && new Set(when.in.map(String));
  const rest = listed ? { ...when, in: undefined } : when;
  return {
    input: field.name,
    values: possible.filter((value) => (!listed || listed.has(String(value))) && holdsWith(rest, value)).map(String),
    blank: holdsWith(when, field.optional ? field.type.blank?.(field) : undefined),
  };
}

/** The values that a field can send, if any one of them is enough to decide the condition. */
function decidingTicks(when: Comparison | Expression, field: StepField, answers: Answers): OptionValue[] | undefined {
  const { kind } = field.type;
  if (kind === 'boolean') return [true, false];
  if (kind !== 'choice' && !(kind === 'choices' && 'field' in when && testsOneTick(when))) return undefined;
  return choicesOf(field, answers).map(({ value }) => value);
}

function testsOneTick({ equals, gt, gte, lt, lte, includes, answered, in: among }: Comparison): boolean {
  const countsTicks = [equals, gt, gte, lt, lte].some((test) => test !== undefined);
  return !countsTicks && [among, includes, answered].filter((test) => test !== undefined).length === 1;
}
