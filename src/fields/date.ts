import { z } from 'zod';
import { readDay, readMonth, readYear, todayAt, toIso } from './calendar.ts';
import {
  type Field,
  type FieldType,
  type ProblemCode,
  type Reader,
  type Result,
  refuse,
  type Scope,
  textOf,
} from './field.ts';
import { plainText } from './value.ts';

const ISO_DATE = /^(\d{4})-(\d\d)-(\d\d)$/;

export function isDate(value: unknown): value is string {
  if (typeof value !== 'string' || !ISO_DATE.test(value)) return false;
  // `Date` rolls 30 February over into March.
  return new Date(value).toJSON()?.startsWith(value) === true;
}

/** The date in the server's time zone. */
export function today(): string {
  return todayAt(new Date()).today;
}

function inputs({ name }: Field): [day: string, month: string, year: string] {
  return [`${name}-day`, `${name}-month`, `${name}-year`];
}

function readDate([dayText = '', monthText = '', yearText = '']: string[], field: Field, reader: Reader): Result {
  const at = (box: 0 | 1 | 2, code: ProblemCode): Result => ({ problem: { code, input: inputs(field)[box] } });
  const [day, month, year] = [readDay(dayText), readMonth(monthText, reader), readYear(yearText)];
  if (!day) return at(0, 'invalid');
  if (!month) return at(1, 'invalid');
  if (!year) return at(2, 'year');
  return { value: toIso(year, month, day) };
}

/** A limit of `today` lets through anyone's today, though its message names one date. */
function breach(value: string, side: 'min' | 'max', field: Field, scope: Scope): Result<never> | undefined {
  const isToday = field[side] === 'today';
  const named = isToday ? scope.today : field[side];
  if (named === undefined) return undefined;
  const bound = (isToday && scope.todayElsewhere?.[side]) || named;
  return (side === 'min' ? value < bound : value > bound) ? refuse(side, named) : undefined;
}

const notLimit = 'must be a date such as 2030-12-31, or "today"';
const limit = z.string(notLimit).refine((text) => text === 'today' || isDate(text), notLimit);

export const date: FieldType<string> = {
  name: 'date',
  template: 'date',
  settings: { autocomplete: z.literal('bday').optional(), min: limit.optional(), max: limit.optional() },
  inputs,
  read(typed, field, reader) {
    const boxes = inputs(field).map((input) => textOf(typed, input));
    return boxes.some(Boolean) ? readDate(boxes, field, reader) : undefined;
  },
  check(value, field, scope) {
    if (!isDate(value)) return refuse('invalid');
    return breach(value, 'min', field, scope) ?? breach(value, 'max', field, scope) ?? { value };
  },
  write(value, field) {
    const [, year = '', month = '', day = ''] = ISO_DATE.exec(plainText(value)) ?? [];
    const boxes = [day, month, year].map((part) => part.replace(/^0/, ''));
    return Object.fromEntries(inputs(field).map((input, box) => [input, boxes.slice(box, box + 1)]));
  },
  show: (value, _field, locale) => (isDate(value) ? locale.date(value) : plainText(value)),
};
