import { choicesOf } from '../../fields/choice.ts';
import type { OptionValue } from '../../fields/field.ts';
import type { Answers } from '../../fields/value.ts';
import { type Condition, holds } from '../../wizard/condition.ts';
import type { StepField } from '../../wizard/wizard.ts';

/** A condition as the browser script tests it: on nothing but which boxes of the page are ticked. */
export type Rule =
  | { readonly input: string; readonly values: readonly string[]; readonly blank: boolean }
  | { readonly all: readonly Rule[] }
  | { readonly any: readonly Rule[] }
  | { readonly not: Rule };

/** Whether a field's condition looks at an answer on its own page. If not, the server alone decides. */
export function dependsOnPage(when: Condition, fields: readonly StepField[], answers: Answers): boolean {
  let looked = false;
  const note = (name: string | symbol): void => {
    looked ||= fields.some((field) => field.name === name);
  };
  const watched = new Proxy(answers, {
    get(target, name) {
      note(name);
      return Reflect.get(target, name);
    },
    has(target, name) {
      note(name);
      return Reflect.has(target, name);
    },
  });
  holds(when, watched);
  return looked;
}

/** Nothing if the condition takes more than ticks to decide; the script then asks the server. */
export function ruleFor(when: Condition, fields: readonly StepField[], answers: Answers): Rule | undefined {
  if (typeof when === 'function') return undefined;
  if (!('field' in when)) {
    const parts = 'all' in when ? when.all : 'any' in when ? when.any : [when.not];
    const rules = parts.map((part) => ruleFor(part, fields, answers));
    if (!rules.every((rule) => rule !== undefined)) return undefined;
    return 'all' in when ? { all: rules } : 'any' in when ? { any: rules } : { not: { all: rules } };
  }
  const field = fields.find(({ name }) => name === when.field);
  if (!field) return holds(when, answers) ? { all: [] } : { any: [] };

  const type = field.type.name;
  const { in: among, ...otherTests } = when;
  const countsTicks = [when.equals, when.gt, when.gte, when.lt, when.lte].some((test) => test !== undefined);
  const tickTests = [among, when.includes, when.answered].filter((test) => test !== undefined);
  const anyTickDecides = !countsTicks && tickTests.length === 1;
  const simple = ['radio', 'select', 'checkbox'].includes(type) || (type === 'checkboxes' && anyTickDecides);
  if (!simple || field.when) return undefined;
  const possible = type === 'checkbox' ? [true] : choicesOf(field, answers).map(({ value }) => value);
  // A long `in` is looked through once, and not once for each option.
  const listed = among && new Set(among.map(String));
  const passes = (value: OptionValue): boolean =>
    (!listed || listed.has(String(value))) && holds(otherTests, { [field.name]: value });
  return {
    input: field.name,
    values: possible.filter(passes).map(String),
    blank: holds(when, { [field.name]: field.optional ? field.type.blank?.(field) : undefined }),
  };
}
