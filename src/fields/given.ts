// Answers that a program gives, in the shape that exports have. They become inputs, and so are checked as if typed.

import { isRecord } from '../common/mistakes.ts';
import { normalise } from '../common/text.ts';
import { addressParts } from './address.ts';
import { type AnswerKind, type Field, inputsOf, type Reader } from './field.ts';
import type { Typed, Value } from './value.ts';

const isText = (value: unknown): value is string => typeof value === 'string';
const isScalar = (value: unknown): boolean => isText(value) || typeof value === 'boolean' || Number.isFinite(value);

function isAddress(value: unknown, field: Field): boolean {
  const parts: readonly string[] = addressParts(field);
  const isPart = ([part, text]: [string, unknown]): boolean => parts.includes(part) && (text === null || isText(text));
  return isRecord(value) && Object.entries(value).every(isPart);
}

/** Text also passes for a number or a yes, as it is what a person would type. */
const SHAPES: Readonly<Record<AnswerKind, { fits(value: unknown, field: Field): boolean; words: string }>> = {
  text: { fits: isText, words: 'text' },
  number: { fits: (value) => isText(value) || Number.isFinite(value), words: 'a number' },
  boolean: { fits: (value) => isText(value) || typeof value === 'boolean', words: 'true or false' },
  date: { fits: isText, words: 'a date such as 2030-12-31' },
  month: { fits: isText, words: 'a month such as 2030-12' },
  time: { fits: isText, words: 'a time such as 17:30' },
  address: { fits: isAddress, words: 'an address, with a text for each of its parts' },
  choice: { fits: isScalar, words: 'the value of one option' },
  choices: { fits: (value) => Array.isArray(value) && value.every(isScalar), words: 'a list of the values of options' },
  file: { fits: () => false, words: 'uploaded as a file' },
};

/** What a field's answer must be, to end the sentence "It must be …". */
export function shapeOf(field: Field): string {
  const { kind } = field.type;
  if (kind === 'address') return `an address, with a text for each of ${addressParts(field).join(', ')}`;
  return kind ? SHAPES[kind].words : 'text';
}

/** What a person would have typed to give this answer. Nothing if it has the wrong shape; `null` is a blank. */
export function inputsFor(field: Field, given: unknown, reader: Reader): Typed | undefined {
  const { kind } = field.type;
  if (given === null || given === undefined || given === '') return {};
  if (kind && !SHAPES[kind].fits(given, field)) return undefined;
  const [first = field.name, ...others] = inputsOf(field);
  if (isText(given) && others.length === 0) return { [first]: [normalise(given)] };

  const value = (isText(given) ? normalise(given) : given) as Value;
  const written = Object.entries(field.type.write(value, field, reader));
  // A date that cannot be split must be refused as wrong, and not pass for a blank.
  if (isText(value) && !written.some(([, items]) => items.some(Boolean))) return { [first]: [value] };
  return Object.fromEntries(written.map(([input, items]) => [input, items.filter(isText).map(normalise)]));
}
