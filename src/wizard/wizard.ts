import { SequencerError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { catalogues, createLocale, type Locale } from '../common/locale.ts';
import type { Mistake, Path } from '../common/mistakes.ts';
import { builtInTypes } from '../fields/built-in.ts';
import type { Field, FieldType } from '../fields/field.ts';
import type { Answers } from '../fields/value.ts';
import type { AnswersOf } from './answers.ts';
import { checkDefinition } from './check.ts';
import type { Condition } from './condition.ts';
import type { RepeatDefinition, StepDefinition, WizardDefinition } from './definition.ts';

export interface StepField extends Field {
  readonly when?: Condition;
}

export interface Repeat extends RepeatDefinition {
  readonly min: number;
  readonly max: number;
}

export interface Step extends Omit<StepDefinition, 'fields' | 'repeat'> {
  readonly fields: readonly StepField[];
  readonly repeat?: Repeat;
}

/** A checked definition, from `defineWizard` or `loadWizards`. `typeof wizard.$answers` is the type of its answers. */
export interface Wizard<A = Answers> extends Omit<WizardDefinition, 'steps' | 'languages' | 'messages'> {
  /** A type only: there is no value. */
  readonly $answers: A;
  readonly steps: readonly Step[];
  readonly locales: readonly [Locale, ...Locale[]];
}

/** Every mistake in a definition, one to a line, each with its place. */
export class DefinitionError extends SequencerError {
  override name = 'DefinitionError';
}

/**
 * Checks a definition and infers the type of its answers.
 *
 * @example
 * const signup = defineWizard({
 *   name: 'signup',
 *   title: 'Sign up',
 *   steps: [{ id: 'age', title: 'Your age', fields: { age: { type: 'number', label: 'Age' } } }],
 *   onComplete: ({ answers }) => console.log(answers.age.toFixed()),
 * });
 */
export function defineWizard<const Steps extends readonly StepDefinition[]>(
  definition: WizardDefinition<Steps>,
): Wizard<AnswersOf<Steps>> {
  const caller: { stack?: string } = {};
  Error.captureStackTrace(caller, defineWizard);
  const place = /([^/\\(\s]+?)(?:\?[^:]*)?(:\d+):\d+\)?$/m.exec(caller.stack ?? '');
  return buildWizard(definition, () => (place ? `${place[1]}${place[2]}` : 'defineWizard')) as Wizard<AnswersOf<Steps>>;
}

/** Registered, so that a wizard is recognised when the command and the app have separate copies of this package. */
const BUILT = Symbol.for('koa-sequencer.wizard');

export function isWizard(value: unknown): value is Wizard {
  return BUILT in Object(value);
}

/** `locate` says where in its source a part of the definition stands, as `file:line`. */
export function buildWizard(
  given: unknown,
  locate: (path: Path) => string,
  ownTypes: readonly FieldType[] = [],
): Wizard {
  const types = new Map<string, FieldType>(
    [...Object.values(builtInTypes), ...ownTypes].map((type) => [type.name, type]),
  );
  const mistakes = checkDefinition(given, types);
  if (mistakes.length > 0) throw new DefinitionError(listMistakes(mistakes, locate));

  const { steps, messages = {}, languages, ...rest } = given as WizardDefinition;
  const offered = languages ?? [...new Set([...Object.keys(catalogues), ...Object.keys(messages)])];
  const wizard = {
    ...rest,
    [BUILT]: true,
    steps: steps.map((step) => buildStep(step, types)),
    locales: offered.map((language) => createLocale(language, messages[language])),
  };
  return wizard as unknown as Wizard;
}

function listMistakes(mistakes: readonly Mistake[], locate: (path: Path) => string): string {
  return mistakes
    .map(({ path, message }) => ({ place: locate(path), message }))
    .sort((a, b) => a.place.localeCompare(b.place, 'en', { numeric: true }))
    .map(({ place, message }) => `${place}: ${message}`)
    .join('\n');
}

function buildStep({ fields = {}, repeat, ...rest }: StepDefinition, types: ReadonlyMap<string, FieldType>): Step {
  return {
    ...rest,
    repeat: repeat && { ...repeat, min: repeat.min ?? 1, max: repeat.max ?? limits.entries },
    fields: Object.entries(fields).map(([name, { type, ...settings }]) => ({
      ...settings,
      name,
      type: typeof type === 'string' ? (types.get(type) as FieldType) : type,
    })),
  };
}
