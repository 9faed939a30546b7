// Where a field's definition holds expressions, and what its answer is to an expression.

import type { Type } from '../expression/index.ts';
import { addressParts } from '../fields/address.ts';
import { choicesOf } from '../fields/choice.ts';
import { isDate, isMonth } from '../fields/date.ts';
import type { Field, FieldType } from '../fields/field.ts';

const UPLOAD: Type = { record: { filename: 'text', type: 'text', size: 'number' } };

function choiceType(field: Field): Type {
  return typeof field.options === 'function' ? 'unknown' : { choice: choicesOf(field, {}).map(({ value }) => value) };
}

/** The answer of an app's own field type may be anything. */
export function expressionTypeOf(field: Field): Type {
  const { kind = 'unknown' } = field.type;
  if (kind === 'choice') return choiceType(field);
  if (kind === 'choices') return { list: choiceType(field) };
  if (kind === 'file') return field.multiple ? { list: UPLOAD } : UPLOAD;
  if (kind === 'address') return { record: Object.fromEntries(addressParts(field).map((part) => [part, 'text'])) };
  return kind;
}

/** What `min` and `max` may be for a type whose limits can be expressions. */
export function limitTypesOf({ kind }: FieldType): Type[] {
  if (kind === 'number') return ['number'];
  return kind === 'date' || kind === 'month' ? ['date', 'month'] : [];
}

/** The limits that are expressions. A plain date or month, and `today`, are left to the field's type. */
export function limitExpressionsOf(field: Pick<Field, 'type' | 'min' | 'max'>): ['min' | 'max', string][] {
  const types = limitTypesOf(field.type);
  const isPlain = (limit: string): boolean =>
    types.includes('date') && (limit === 'today' || isDate(limit) || isMonth(limit));
  return (['min', 'max'] as const).flatMap((side): ['min' | 'max', string][] => {
    const limit = field[side];
    return types.length > 0 && typeof limit === 'string' && !isPlain(limit) ? [[side, limit]] : [];
  });
}

/** The `when` of each option that has one, by its place in the list. */
export function optionConditionsOf(options: Field['options']): [number, unknown][] {
  const listed: readonly unknown[] = Array.isArray(options) ? options : [];
  return listed
    .map((option, index): [number, unknown] => [index, Object(option).when])
    .filter(([, when]) => when !== undefined);
}
