import { z } from 'zod';
import { readDay, readMonth, readYear, todayAt, toIso } from './calendar.ts';
import {
  type Field,
  type FieldType,
  limitAsAnswer,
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

export const isMonth = (value: unknown): value is string => typeof value === 'string' && isDate(`${value}-01`);

type Side = 'min' | 'max';

/** Turns a date or a month into what a field's answers are compared with. Any other text is no limit. */
type ToBound = (limit: string, side: Side) => string | undefined;

/** The first limit that a date or month breaks. `today` lets through anyone's today, though its message names one. */
export function breach(value: string, field: Field, scope: Scope, toBound: ToBound): Result<never> | undefined {
  for (const side of ['min', 'max'] as const) {
    if (field[side] === undefined) continue;
    const isToday = field[side] === 'today';
    const named = toBound(isToday ? scope.today : String(field[side]), side);
    const bound = isToday ? toBound(scope.todayElsewhere?.[side] ?? scope.today, side) : named;
    if (bound && (side === 'min' ? value < bound : value > bound)) return refuse(side, named);
  }
  return undefined;
}

/** A month as a limit takes in all of its days. */
function toDay(limit: string, side: Side): string | undefined {
  if (isDate(limit)) return limit;
  const days = side === 'min' ? ['01'] : ['31', '30', '29', '28'];
  return days.map((day) => `${limit}-${day}`).find(isDate);
}

const limit = z.string('must be a date such as 2030-12-31, "today" or an expression');

export const date: FieldType<string> = {
  name: 'date',
  kind: 'date',
  errorGroup: 'date',
  template: 'date',
  settings: { autocomplete: z.literal('bday').optional(), min: limit.optional(), max: limit.optional() },
  inputs,
  read(typed, field, reader) {
    const boxes = inputs(field).map((input) => textOf(typed, input));
    return boxes.some(Boolean) ? readDate(boxes, field, reader) : undefined;
  },
  check(value, field, scope) {
    if (!isDate(value)) return refuse('invalid');
    return breach(value, field, scope, toDay) ?? { value };
  },
  write(value, field) {
    const [, year = '', month = '', day = ''] = ISO_DATE.exec(plainText(value)) ?? [];
    const boxes = [day, month, year].map((part) => part.replace(/^0/, ''));
    return Object.fromEntries(inputs(field).map((input, box) => [input, boxes.slice(box, box + 1)]));
  },
  show: (value, _field, locale) => (isDate(value) ? locale.date(value) : plainText(value)),
  blanks: limitAsAnswer,
};
