// Turns a checked field into one that a route can evaluate: its expressions are parsed, and its functions guarded.

import { blanksIn } from '../common/blanks.ts';
import { SequencerError } from '../common/errors.ts';
import { type Expression, parse } from '../expression/index.ts';
import type { FieldType } from '../fields/field.ts';
import type { Answers } from '../fields/value.ts';
import { type BuiltCondition, CANNOT_WAIT, type Condition } from './condition.ts';
import type { FieldDefinition } from './definition.ts';
import { limitExpressionsOf, optionConditionsOf } from './field-expressions.ts';
import type { Labelled } from './labels.ts';
import { quoting } from './quotes.ts';
import { textsInOptions } from './texts.ts';
import type { StepField } from './wizard.ts';

/** The answers so far, by name. The list of a repeat has no field. */
export type Earlier = Map<string, StepField | undefined>;

export function buildField(
  name: string,
  given: FieldDefinition & Labelled,
  type: FieldType,
  step: string,
  earlier: Earlier,
): StepField {
  const { when, value, ...settings } = given;
  // The loader has put the options of a file in its place.
  const options = given.options as StepField['options'];
  const subject = `field "${name}" in ${step}`;
  const quoted = textsInOptions(options)
    .flatMap(({ text }) => blanksIn(text))
    .flatMap((quote) => {
      const [name = ''] = quote.split('.');
      return earlier.has(name) ? [[quote, quoting(quote, earlier.get(name) ?? new Map())] as const] : [];
    });
  const limits = limitExpressionsOf({ ...settings, type }).map(([side, source]) => [side, expression(source)]);
  const optionConditions = optionConditionsOf(options).map(
    ([index, condition]) => [index, buildCondition(condition as Condition, subject, earlier)] as const,
  );
  // With a spread in first place, Node 20 gives each field a hidden class of its own, and long routes are slow to walk.
  return {
    when: buildWhen(when, subject, earlier),
    value: buildValue(value, `"value" of ${subject}`),
    ...settings,
    name,
    type,
    options: typeof options === 'function' ? listing(options, `"options" of ${subject}`) : options,
    ...(quoted.length > 0 && { quoted: new Map(quoted) }),
    ...(limits.length > 0 && { limits: Object.fromEntries(limits) }),
    ...(optionConditions.length > 0 && { optionConditions: new Map(optionConditions) }),
  };
}

/** The checks have parsed it before, and found no mistake. */
function expression(source: string): Expression {
  return (parse(source) as { expression: Expression }).expression;
}

function buildValue(value: FieldDefinition['value'], subject: string): StepField['value'] {
  if (value === undefined) return undefined;
  if (typeof value === 'string') return expression(value);
  return typeof value === 'function' ? immediate(value, subject) : () => value;
}

export function buildWhen(when: Condition | undefined, subject: string, earlier: Earlier): BuiltCondition | undefined {
  return when === undefined ? undefined : buildCondition(when, subject, earlier);
}

function buildCondition(condition: Condition, subject: string, earlier: Earlier): BuiltCondition {
  const inner = (part: Condition): BuiltCondition => buildCondition(part, subject, earlier);
  if (typeof condition === 'string') return expression(condition);
  if (typeof condition === 'function') return immediate(condition, `"when" of ${subject}`);
  if ('all' in condition) return { all: condition.all.map(inner) };
  if ('any' in condition) return { any: condition.any.map(inner) };
  if ('not' in condition) return { not: inner(condition.not) };
  const field = earlier.get(condition.field);
  const falseIsBlank = field?.type.blank?.(field) === false;
  return condition.answered === undefined || falseIsBlank ? condition : { falseIsAnswer: true, ...condition };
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
