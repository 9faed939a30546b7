import type { FieldType } from '../fields/field.ts';
import type { Answers, Upload } from '../fields/value.ts';
import type { StepDefinition } from './definition.ts';

type Chosen<F> = F extends { options: readonly (infer O)[] | ((answers: never) => readonly (infer O)[]) }
  ? O extends { value: infer V }
    ? V
    : O
  : string;

type PartsOf<F> = F extends { parts: readonly (infer P extends string)[] }
  ? P
  : 'line1' | 'line2' | 'city' | 'postcode';
type OptionalPart = 'line2' | 'region';
type AddressOf<P extends string> = Flat<
  { [K in Exclude<P, OptionalPart>]: string } & { [K in Extract<P, OptionalPart>]?: string }
>;

interface ValueByType<F> {
  number: number;
  money: number;
  yesno: boolean;
  address: AddressOf<PartsOf<F>>;
  checkbox: boolean;
  radio: Chosen<F>;
  select: Chosen<F>;
  checkboxes: Chosen<F>[];
  file: F extends { multiple: true } ? Upload[] : Upload;
}

type ValueOf<F> = F extends { type: infer T }
  ? T extends keyof ValueByType<F>
    ? ValueByType<F>[T]
    : T extends FieldType<infer V>
      ? V
      : string
  : never;

/** Left blank, these still give an answer: `false` or an empty list. */
type NeverMissing = { type: 'checkbox' | 'checkboxes' } | { multiple: true };
type MayGiveNothing<Formula> = Formula extends (answers: never) => infer V
  ? undefined extends V
    ? true
    : false
  : false;
type MayBeMissing<F> = F extends { when: unknown }
  ? true
  : F extends NeverMissing
    ? false
    : F extends { optional: true }
      ? true
      : F extends { value: infer Formula }
        ? MayGiveNothing<Formula>
        : F extends { hidden: true }
          ? true
          : false;

export type Flat<T> = { -readonly [K in keyof T]: T[K] } & {};

type Questions<Fields> = { [K in keyof Fields as Fields[K] extends { type: 'note' } ? never : K]: Fields[K] };

type FieldAnswers<Fields> = Flat<
  { [K in keyof Fields as MayBeMissing<Fields[K]> extends true ? never : K]: ValueOf<Fields[K]> } & {
    [K in keyof Fields as MayBeMissing<Fields[K]> extends true ? K : never]?: ValueOf<Fields[K]>;
  }
>;

/** What a step's fields collect, or the steps inside it. */
export type Collected<S> = S extends { steps: readonly (infer Inner)[] }
  ? Merged<Inner>
  : S extends { fields: infer Fields }
    ? FieldAnswers<Questions<Fields>>
    : unknown;

type Listed<S, A> = S extends { repeat: { name: infer Name extends string } } ? Record<Name, A[]> : A;

/** What later steps get from a step that collects `A`. */
export type Given<S, A> = S extends { when: unknown } ? Partial<Listed<S, A>> : Listed<S, A>;

/** A union of functions accepts only what all of them accept, which merges a list of steps without recursion. */
type Accepting<S> = S extends unknown ? (answers: Given<S, Collected<S>>) => void : never;

type Merged<S> = Accepting<S> extends (answers: infer A) => void ? Flat<A> : never;

/** The answers that a list of steps collects. One from `defineSteps` has worked them out as it grew. */
export type AnswersOf<Steps extends readonly StepDefinition[]> = Steps extends { $answers: infer A }
  ? Flat<A>
  : StepDefinition extends Steps[number]
    ? Answers
    : Merged<Steps[number]>;
