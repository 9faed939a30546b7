import Big from 'big.js';
import { z } from 'zod';
import { versionsOf } from '../common/blanks.ts';
import type { Locale } from '../common/locale.ts';
import { textSchema } from '../common/mistakes.ts';
import {
  type Affixes,
  type Field,
  type FieldType,
  limitAsAnswer,
  outside,
  type Result,
  refuse,
  textOf,
} from './field.ts';
import { readNumber, tooPrecise, withoutUnit, writeNumber } from './notation.ts';
import { plainText, type Value } from './value.ts';

export const numberLimit = z.union([z.number(), z.string()], 'must be a number or an expression');

/** A half goes away from zero, as in a spreadsheet. */
export function roundTo(value: number, places: number | undefined): number {
  if (places === undefined || Number.isInteger(value) || !Number.isFinite(value)) return value;
  // Adding zero turns -0 into 0.
  return new Big(String(value)).round(places, Big.roundHalfUp).toNumber() + 0;
}

/** Holds a value against a field's limits and its most decimal places. Nothing if it is no number. */
export function checkNumber(stored: Value, field: Field, places: number | undefined): Result<number> | undefined {
  // Text such as "1.234", from a time when this was a text field, means different numbers to different people.
  const value = typeof stored === 'string' && /^-?\d{1,15}(\.\d\d?)?$/.test(stored) ? Number(stored) : stored;
  if (typeof value !== 'number') return undefined;
  if (places !== undefined && roundTo(value, places) !== value) return tooPrecise(places);
  return outside<number | string>(value, field.min, field.max) ?? { value };
}

const placesOf = ({ integer, decimals }: Field): number | undefined => (integer ? 0 : decimals);
const notNumber = (field: Field): Result<never> => refuse('invalid', placesOf(field) === 0 ? 42 : 12.5);

function affixes({ prefix, unit }: Field, locale: Locale): Affixes {
  return { before: prefix && locale.text(prefix), after: unit && locale.text(unit) };
}

export const number: FieldType<number> = {
  name: 'number',
  kind: 'number',
  errorGroup: 'number',
  template: 'number',
  attributes: { dir: 'ltr' },
  settings: {
    autocomplete: z.string().optional(),
    min: numberLimit.optional(),
    max: numberLimit.optional(),
    integer: z.boolean().optional(),
    decimals: z.int().min(0).max(15, 'must be 15 at most').optional().describe('The most decimal places.'),
    unit: textSchema.optional().describe('Stands after the number.'),
    prefix: textSchema.optional().describe('Stands before the number.'),
  },
  read(typed, field, reader) {
    const text = textOf(typed, field.name);
    if (!text) return undefined;
    const units = [field.prefix, field.unit].flatMap((unit) => (unit ? versionsOf(unit) : []));
    // A unit may be made of digits, as "000" is, so the text is first read whole.
    return readNumber(text, reader) ?? readNumber(withoutUnit(text, units), reader) ?? notNumber(field);
  },
  check: (value, field) => checkNumber(value, field, placesOf(field)) ?? notNumber(field),
  write: (value, field, reader) => ({
    [field.name]: [typeof value === 'number' ? writeNumber(value, reader) : plainText(value)],
  }),
  show(value, field, locale) {
    if (typeof value !== 'number') return plainText(value);
    const { before = '', after = '' } = affixes(field, locale);
    // A word keeps its distance from the number, and a sign such as % does not.
    return before.replace(/[\p{L}.]$/u, '$& ') + locale.number(value) + after.replace(/^[\p{L}\p{N}\p{Sc}]/u, ' $&');
  },
  round: (value, field) => roundTo(value, placesOf(field)),
  affixes,
  blanks: limitAsAnswer,
};
