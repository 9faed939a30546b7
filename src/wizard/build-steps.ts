// Turns checked steps into those that a route walks: types are looked up, and each part learns what it refers to.
import { SequencerError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { blanksIn } from '../common/locale.ts';
import type { FieldType } from '../fields/field.ts';
import type { Answers } from '../fields/value.ts';
import { CANNOT_WAIT, type Condition } from './condition.ts';
import type { FieldDefinition, RepeatDefinition, StepDefinition } from './definition.ts';
import { textsInOptions } from './texts.ts';
import type { Step, StepField } from './wizard.ts';

/** The answers so far, by name. The list of a repeating step has no field. */
type Earlier = Map<string, StepField | undefined>;

export function buildSteps(steps: readonly StepDefinition[], types: ReadonlyMap<string, FieldType>): Step[] {
  const earlier: Earlier = new Map();
  return steps.map(({ fields = {}, repeat, when, ...rest }) => {
    const subject = `step "${rest.id}"`;
    const visible = repeat ? new Map(earlier) : earlier;
    const step = {
      ...rest,
      ...(when && { when: buildCondition(when, subject, earlier) }),
      fields: Object.entries(fields).map(([name, given]) => {
        const type = typeof given.type === 'string' ? (types.get(given.type) as FieldType) : given.type;
        const field = { ...given, name, type, ...referencesOf(given, `field "${name}" in ${subject}`, visible) };
        visible.set(name, field);
        return field;
      }),
    };
    if (!repeat) return step;
    earlier.set(repeat.name, undefined);
    return buildList(step, repeat);
  });
}

/** A step that repeats is the list of its entries, and its fields are a page that is asked for each. */
function buildList(step: Step, repeat: RepeatDefinition): Step {
  const pages: Step[] = [];
  const list = { ...step, repeat: { ...repeat, min: repeat.min ?? 1, max: repeat.max ?? limits.entries, pages } };
  pages.push({ ...step, when: undefined, list });
  return list;
}

function referencesOf(
  { when, options }: FieldDefinition,
  subject: string,
  earlier: Earlier,
): Pick<StepField, 'when' | 'options' | 'quoted'> {
  const quoted = textsInOptions(options)
    .flatMap(({ text }) => blanksIn(text))
    .filter((name) => earlier.has(name));
  return {
    ...(when && { when: buildCondition(when, subject, earlier) }),
    ...(typeof options === 'function' && { options: listing(options, `"options" of ${subject}`) }),
    ...(quoted.length > 0 && { quoted: new Map(quoted.map((name) => [name, earlier.get(name)])) }),
  };
}

function buildCondition(condition: Condition, subject: string, earlier: Earlier): Condition {
  const inner = (part: Condition): Condition => buildCondition(part, subject, earlier);
  if (typeof condition === 'function') return immediate(condition, `"when" of ${subject}`);
  if ('all' in condition) return { all: condition.all.map(inner) };
  if ('any' in condition) return { any: condition.any.map(inner) };
  if ('not' in condition) return { not: inner(condition.not) };
  const field = earlier.get(condition.field);
  const falseIsBlank = field?.type.blank?.(field) === false;
  if (condition.answered === undefined || falseIsBlank) return condition;
  return Object.assign({ falseIsAnswer: true }, condition);
}

/** A function that is not declared `async` can return a promise all the same, which would count as true. */
function immediate<T>(compute: (answers: Answers) => T, subject: string): (answers: Answers) => T {
  return (answers) => {
    const result = compute(answers);
    if (typeof Object(result).then !== 'function') return result;
    // Nobody waits for it, and a rejection that nobody handles ends the process.
    Promise.resolve(result).catch(() => {});
    throw new SequencerError(`${subject} returned a promise. ${CANNOT_WAIT}`);
  };
}

function listing<T>(compute: (answers: Answers) => T, subject: string): (answers: Answers) => T {
  const computeNow = immediate(compute, subject);
  return (answers) => {
    const options = computeNow(answers);
    if (Array.isArray(options)) return options;
    throw new SequencerError(`${subject} must return a list, but its result is of the type ${typeof options}.`);
  };
}
