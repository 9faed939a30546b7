// Steps as a chain of calls. TypeScript reads the calls in order, so the functions in each see the answers above it.

import type { Context } from 'koa';
import { SequencerError } from '../common/errors.ts';
import type { Choice, OptionValue } from '../fields/field.ts';
import type { Value } from '../fields/value.ts';
import type { Collected, Flat, Given } from './answers.ts';
import type { Condition } from './condition.ts';
import type {
  Asker,
  DraftHandle,
  FieldDefinition,
  LookupDefinition,
  NoteDefinition,
  StepDefinition,
  Verdict,
} from './definition.ts';

/** Of a definition, with these keys changed. */
type With<Definition, Changes> = Omit<Definition, keyof Changes> & Changes;
type Name<A> = keyof A & string;
type None = Record<never, never>;

// In these, `A` is what the functions can read.
type When<A> = { readonly when?: Condition<A> };
type OptionSeeing<A> = OptionValue | With<Choice, When<A>>;
type OtherOptions = Exclude<FieldDefinition['options'], readonly unknown[] | ((answers: never) => unknown)>;

interface FieldSeeing<A> extends Omit<FieldDefinition, 'when' | 'value' | 'options'>, When<A> {
  readonly value?: OptionValue | ((answers: A) => Value | undefined);
  readonly options?: readonly OptionSeeing<A>[] | ((answers: A) => readonly OptionSeeing<A>[]) | OtherOptions;
}

type FieldsSeeing<A> = Readonly<Record<string, FieldSeeing<A> | With<NoteDefinition, When<A>>>>;

interface GroupSeeing<A> extends Pick<StepDefinition, 'id' | 'title' | 'text' | 'repeat' | 'was'>, When<A> {}

interface StepSeeing<A> extends GroupSeeing<A>, Pick<StepDefinition, 'exit'> {
  readonly handler?: (ctx: Context, draft: DraftHandle<A>) => unknown;
  readonly fields?: FieldsSeeing<A>;
  readonly dependsOn?: Name<A> | readonly Name<A>[];
  /** Call `.validate()` and `.lookup()` after the step, where they can see its fields. */
  readonly validate?: never;
  readonly lookup?: never;
}

interface LookupSeeing<A, As, From extends keyof A, Result> extends Pick<LookupDefinition, 'timeout'> {
  readonly name: As;
  readonly from: readonly From[];
  run(answers: Flat<Pick<A, From>>, context: Parameters<LookupDefinition['run']>[1]): Result;
}

/** There is no result after the fallback, nor if none of the inputs is answered. */
type LookedUp<As extends string, Result, Inputs, Fallback> = [Fallback] extends [undefined]
  ? undefined extends Result
    ? { [K in As]?: Exclude<Result, undefined> }
    : None extends Inputs
      ? [keyof Inputs] extends [never]
        ? { [K in As]: Result }
        : { [K in As]?: Result }
      : { [K in As]: Result }
  : { [K in As]?: Exclude<Result, undefined> };

/** The results of a step's look-ups as later steps see them. Those of a repeat stay in their entry. */
type Passed<Step, Results> = Step extends { repeat: object } ? unknown : Given<Step, Results>;

/**
 * A list of steps that can be added to. `Earlier` is what can be read from before the list, `Answers` what the list
 * collects, and `Results` what its look-ups find.
 */
export interface StepChain<Earlier = None, Answers = None, Results = None> extends ReadonlyArray<StepDefinition> {
  /** These two are types only: there are no values. */
  readonly $answers: Answers;
  readonly $results: Results;
  step<const Step extends StepSeeing<Flat<Earlier & Answers & Results>>>(
    step: Step,
  ): PageChain<Earlier, Answers, Results, Step, Collected<Step>>;
  /** A section, steps that share a condition, or with `repeat` the pages of each entry. */
  group<const Group extends GroupSeeing<Flat<Earlier & Answers & Results>>, Inner, InnerResults>(
    group: Group,
    steps: (steps: StepChain<Earlier & Answers & Results>) => { $answers: Inner; $results: InnerResults },
  ): StepChain<Earlier, Answers & Given<Group, Flat<Inner>>, Results & Passed<Group, InnerResults>>;
}

/**
 * A chain that ends in `Step`, which can still be added to. `Own` is what that collects, and `Before` and `After` the
 * result of a look-up that comes before or after its page.
 */
export interface PageChain<Earlier, Answers, Results, Step, Own, Before = None, After = None>
  extends StepChain<Earlier, Answers & Given<Step, Own>, Results & Passed<Step, Before & After>> {
  /** More fields for the page. They see those above them, which may not have been filled in yet. */
  fields<const Fields extends FieldsSeeing<Flat<Earlier & Answers & Results & Before & Partial<Own>>>>(
    fields: Fields,
  ): PageChain<Earlier, Answers, Results, Step, Flat<Own & Collected<{ fields: Fields }>>, Before, After>;
  validate(
    check: (answers: Flat<Earlier & Answers & Results & Before & Own>, asker: Asker) => Verdict | Promise<Verdict>,
  ): PageChain<Earlier, Answers, Results, Step, Own, Before, After>;
  /** `run` sees only the answers that `from` names. */
  lookup<
    As extends string,
    Result,
    From extends Name<Earlier & Answers & Results & Own> = never,
    Fallback extends LookupDefinition['fallback'] = undefined,
    Found = LookedUp<As, Awaited<Result>, Pick<Earlier & Answers & Results & Own, From>, Fallback>,
  >(
    lookup: LookupSeeing<Earlier & Answers & Results & Own, As, From, Result> & { readonly fallback?: Fallback },
  ): [From & keyof Own] extends [never]
    ? PageChain<Earlier, Answers, Results, Step, Own, Found>
    : PageChain<Earlier, Answers, Results, Step, Own, None, Found>;
}

/**
 * Starts a list of steps in which every function sees exactly the answers above it.
 *
 * @example
 * const steps = defineSteps()
 *   .step({ id: 'age', title: 'Your age', fields: { age: { type: 'number' } } })
 *   .step({ id: 'young', title: 'You are too young', exit: true, when: ({ age }) => age < 18 });
 * defineWizard({ name: 'signup', title: 'Sign up', steps });
 */
export function defineSteps(): StepChain {
  return chainOf([]);
}

/** Each call gives a new list, so two wizards can start from the same steps. */
function chainOf(steps: readonly StepDefinition[]): StepChain {
  const changeLast = (call: string, change: (last: StepDefinition) => Partial<StepDefinition>): StepChain => {
    const last = steps.at(-1);
    if (!last || last.steps) throw new SequencerError(`.${call}() adds to a step, so it must follow .step().`);
    return chainOf(steps.with(-1, { ...last, ...change(last) }));
  };
  const setOnce = (key: 'validate' | 'lookup') => (value: unknown) =>
    changeLast(key, (last) => {
      if (last[key]) throw new SequencerError(`Step "${last.id}" has .${key}() twice. A step can have only one.`);
      return { [key]: value };
    });
  const calls = {
    step: (step: StepDefinition) => chainOf([...steps, step]),
    group: (group: StepDefinition, inner: (steps: StepChain) => StepChain) =>
      chainOf([...steps, { ...group, steps: inner(defineSteps()) }]),
    fields: (fields: object) =>
      changeLast('fields', ({ id, fields: above = {} }) => {
        const twice = Object.keys(fields).find((name) => Object.hasOwn(above, name));
        if (twice) throw new SequencerError(`Step "${id}" has the field "${twice}" twice.`);
        return { fields: { ...above, ...fields } };
      }),
    validate: setOnce('validate'),
    lookup: setOnce('lookup'),
  };
  return Object.assign([...steps], calls) as unknown as StepChain;
}
