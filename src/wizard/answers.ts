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
type MayBeMissing<F> = F extends { when: unknown }
  ? true
  : F extends NeverMissing
    ? false
    : F extends { optional: true }
      ? true
      : false;

type Flat<T> = { -readonly [K in keyof T]: T[K] } & {};

type FieldAnswers<Fields> = Flat<
  { [K in keyof Fields as MayBeMissing<Fields[K]> extends true ? never : K]: ValueOf<Fields[K]> } & {
    [K in keyof Fields as MayBeMissing<Fields[K]> extends true ? K : never]?: ValueOf<Fields[K]>;
  }
>;

type OwnAnswers<S> = S extends { fields: infer Fields }
  ? S extends { repeat: { name: infer Name extends string } }
    ? Record<Name, FieldAnswers<Fields>[]>
    : FieldAnswers<Fields>
  : unknown;

/** A union of functions accepts only what all of them accept, which merges the steps without recursion. */
type Accepting<S> = S extends { when: unknown }
  ? (answers: Partial<OwnAnswers<S>>) => void
  : (answers: OwnAnswers<S>) => void;

/** The answers that a list of steps collects. */
export type AnswersOf<Steps extends readonly StepDefinition[]> = StepDefinition extends Steps[number]
  ? Answers
  : Accepting<Steps[number]> extends (answers: infer A) => void
    ? Flat<A>
    : never;
