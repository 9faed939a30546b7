// Where a field's definition holds expressions, and what its answer is to an expression.

import type { Type } from '../expression/index.ts';
import { builtInTypes } from '../fields/built-in.ts';
import { choicesOf } from '../fields/choice.ts';
import { isDate } from '../fields/date.ts';
import type { Field, FieldType } from '../fields/field.ts';

const { checkbox, checkboxes, date, email, file, number, radio, select, tel, text, textarea, url } = builtInTypes;

const UPLOAD: Type = { record: { filename: 'text', type: 'text', size: 'number' } };

function choiceType(field: Field): Type {
  return typeof field.options === 'function' ? 'unknown' : { choice: choicesOf(field, {}).map(({ value }) => value) };
}

const TYPES = new Map<FieldType, Type | ((field: Field) => Type)>([
  ...[text, textarea, email, tel, url].map((type) => [type, 'text'] as const),
  [number, 'number'],
  [date, 'date'],
  [checkbox, 'boolean'],
  [radio, choiceType],
  [select, choiceType],
  [checkboxes, (field) => ({ list: choiceType(field) })],
  [file, ({ multiple }) => (multiple ? { list: UPLOAD } : UPLOAD)],
]);

/** The answer of an app's own field type may be anything. */
export function expressionTypeOf(field: Field): Type {
  const type = TYPES.get(field.type) ?? 'unknown';
  return typeof type === 'function' ? type(field) : type;
}

/** What `min` and `max` may be for a type whose limits can be expressions. */
export function limitTypesOf(type: FieldType): Type[] {
  const own = TYPES.get(type);
  if (own === 'number') return ['number'];
  return own === 'date' || own === 'month' ? ['date', 'month'] : [];
}

/** The limits that are expressions. A plain date and `today` are left to the field's type. */
export function limitExpressionsOf(field: Pick<Field, 'type' | 'min' | 'max'>): ['min' | 'max', string][] {
  const types = limitTypesOf(field.type);
  const isPlain = (limit: string): boolean => types.includes('date') && (limit === 'today' || isDate(limit));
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
