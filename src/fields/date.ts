import { z } from 'zod';
import { english, type Locale } from '../common/locale.ts';
import { type Field, type FieldType, outside, type ProblemCode, type Result, refuse, textOf } from './field.ts';
import { withPlainDigits } from './number.ts';
import { plainText } from './value.ts';

const ISO_DATE = /^(\d{4})-(\d\d)-(\d\d)$/;

export function isDate(value: unknown): value is string {
  if (typeof value !== 'string' || !ISO_DATE.test(value)) return false;
  // `Date` rolls 30 February over into March.
  return new Date(value).toJSON()?.startsWith(value) === true;
}

/** The date in the server's time zone. */
export function today(): string {
  const now = new Date();
  return toIso(now.getFullYear(), now.getMonth() + 1, now.getDate());
}

function toIso(year: number, month: number, day: number): string {
  return `${year}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')}`;
}

const bare = (word: string): string =>
  word
    .normalize('NFD')
    .replace(/[\p{M}.]/gu, '')
    .toLowerCase();

function monthsCalled(word: string, { tag }: Locale): number[] {
  const formats = (['long', 'short'] as const).map(
    (month) => new Intl.DateTimeFormat(tag, { month, calendar: 'gregory' }),
  );
  const months = Array.from({ length: 12 }, (_, index) => index + 1);
  return months.filter((month) =>
    formats.some((format) => bare(format.format(new Date(2001, month - 1, 15))).startsWith(bare(word))),
  );
}

function parseMonth(text: string, locale: Locale): number | undefined {
  if (/^\d\d?\.?$/.test(text)) return Number(text);
  if (text.length < 3 || text.length > 20) return undefined;
  return [monthsCalled(text, locale), monthsCalled(text, english)].find((months) => months.length === 1)?.[0];
}

function inputs({ name }: Field): [day: string, month: string, year: string] {
  return [`${name}-day`, `${name}-month`, `${name}-year`];
}

function parseDate([day = '', month = '', year = '']: string[], field: Field, locale: Locale): Result {
  const at = (box: 0 | 1 | 2, code: ProblemCode): Result => ({ problem: { code, input: inputs(field)[box] } });
  const dayNumber = /^(\d\d?)(?:\.|st|nd|rd|th)?$/i.exec(day)?.[1];
  const monthNumber = parseMonth(month, locale);
  if (!dayNumber) return at(0, 'invalid');
  if (!monthNumber || monthNumber > 12) return at(1, 'invalid');
  if (!/^[1-9]\d{3}$/.test(year)) return at(2, 'year');
  return { value: toIso(Number(year), monthNumber, Number(dayNumber)) };
}

const notLimit = 'must be a date such as 2030-12-31, or "today"';
const limit = z.string(notLimit).refine((text) => text === 'today' || isDate(text), notLimit);

export const date: FieldType<string> = {
  name: 'date',
  template: 'date',
  settings: { autocomplete: z.literal('bday').optional(), min: limit.optional(), max: limit.optional() },
  inputs,
  read(typed, field, locale) {
    const boxes = inputs(field).map((input) => withPlainDigits(textOf(typed, input), locale));
    return boxes.some(Boolean) ? parseDate(boxes, field, locale) : undefined;
  },
  check(value, field, scene) {
    if (!isDate(value)) return refuse('invalid');
    const [min, max] = [field.min, field.max].map((bound) => (bound === 'today' ? scene.today : bound));
    return outside<number | string>(value, min, max) ?? { value };
  },
  write(value, field) {
    const [, year = '', month = '', day = ''] = ISO_DATE.exec(plainText(value)) ?? [];
    const boxes = [day, month, year].map((part) => part.replace(/^0/, ''));
    return Object.fromEntries(inputs(field).map((input, box) => [input, boxes.slice(box, box + 1)]));
  },
  show: (value, _field, locale) => (isDate(value) ? locale.date(value) : plainText(value)),
};
