import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { readMonth, readYear, toIso } from './calendar.ts';
import { breach, isDate, isMonth } from './date.ts';
import { type Field, type FieldType, limitAsAnswer, refuse, textOf } from './field.ts';
import { plainText, type Value } from './value.ts';

const formats = new LRUCache<string, Intl.DateTimeFormat>({
  max: 100,
  memoMethod: (tag) =>
    new Intl.DateTimeFormat(tag, { month: 'long', year: 'numeric', calendar: 'gregory', timeZone: 'UTC' }),
});

/** A date counts as its month, both as a limit and as the answer to a field that was a date. */
function toMonth(value: Value): string | undefined {
  return isMonth(value) || isDate(value) ? value.slice(0, 7) : undefined;
}

function inputs({ name }: Field): [month: string, year: string] {
  return [`${name}-month`, `${name}-year`];
}

const limit = z.string('must be a month such as 2030-12, "today" or an expression');

export const month: FieldType<string> = {
  name: 'month',
  kind: 'month',
  errorGroup: 'month',
  template: 'month',
  settings: { autocomplete: z.enum(['bday', 'cc-exp']).optional(), min: limit.optional(), max: limit.optional() },
  inputs,
  read(typed, field, reader) {
    const [monthBox, yearBox] = inputs(field);
    const [monthText, yearText] = [textOf(typed, monthBox), textOf(typed, yearBox)];
    if (!monthText && !yearText) return undefined;
    const [number, year] = [readMonth(monthText, reader), readYear(yearText)];
    if (!number) return { problem: { code: 'invalid', input: monthBox } };
    if (!year) return { problem: { code: 'year', input: yearBox } };
    return { value: toIso(year, number, 1).slice(0, 7) };
  },
  check(stored, field, scope) {
    const value = toMonth(stored);
    return value ? (breach(value, field, scope, toMonth) ?? { value }) : refuse('invalid');
  },
  write(value, field) {
    const [year = '', number = ''] = toMonth(value)?.split('-') ?? [];
    const [monthBox, yearBox] = inputs(field);
    return { [monthBox]: [number.replace(/^0/, '')], [yearBox]: [year] };
  },
  show(value, _field, { tag }) {
    const iso = toMonth(value);
    return iso ? formats.memo(tag).format(new Date(`${iso}-01`)) : plainText(value);
  },
  blanks: limitAsAnswer,
};
