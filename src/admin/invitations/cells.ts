// Turns the text of a cell into the answer that a program would give.

import type { Locale } from '../../common/locale.ts';
import { readDay, readMonth, readYear, toIso } from '../../fields/calendar.ts';
import { choiceList, choiceWording } from '../../fields/choice.ts';
import { ADDRESS_COUNTRY } from '../../fields/country.ts';
import type { Field } from '../../fields/field.ts';
import type { Value } from '../../fields/value.ts';
import { asText } from '../export/spreadsheet.ts';
import type { Column } from './columns.ts';

const YES = ['true', 'yes', 'y', 'x', '1'];
const NO = ['false', 'no', 'n', '0'];

export const DATE_ORDERS = ['day-first', 'month-first'] as const;

export interface Spelling {
  readonly locales: readonly [Locale, ...Locale[]];
  /** How to read `01/02/2030`, which is refused without it. */
  readonly dates?: (typeof DATE_ORDERS)[number];
}

/** What cannot be made sense of stays as it is, for the field to refuse. */
export function answerIn(cell: string, { path, field }: Column, spelling: Spelling): Value {
  const { locales } = spelling;
  // An export puts an apostrophe before what a spreadsheet would misread.
  const text = asText(cell.slice(1)) === cell ? cell.slice(1) : cell;
  switch (field?.type.kind) {
    case 'boolean':
      return truthOf(text, locales) ?? text;
    case 'date':
      return dateIn(text, spelling) ?? text;
    case 'choice':
      return optionCalled(text, field, locales) ?? text;
    case 'choices':
      return ticksIn(text, field, locales);
    case 'address':
      return (path.at(-1) === 'country' && optionCalled(text, ADDRESS_COUNTRY, locales)) || text;
    default:
      return text;
  }
}

function truthOf(text: string, locales: readonly Locale[]): boolean | undefined {
  const isAmong = (words: readonly string[], key: 'yes' | 'no'): boolean =>
    [...words, ...locales.map((locale) => locale.say(key).toLowerCase())].includes(text.toLowerCase());
  if (isAmong(YES, 'yes')) return true;
  return isAmong(NO, 'no') ? false : undefined;
}

function dateIn(text: string, { locales: [locale], dates }: Spelling): string | undefined {
  const parts = text.split(/[-/., ]+/);
  const [first = '', second = '', third = ''] = parts;
  const isNumber = (part: string): boolean => /^\d+$/.test(part);
  const from = (yearText: string, monthText: string, dayText: string): string | undefined => {
    const [year, month, day] = [readYear(yearText), readMonth(monthText, locale), readDay(dayText)];
    return year && month && day ? toIso(year, month, day) : undefined;
  };
  if (parts.length !== 3) return undefined;
  if (/^\d{4}$/.test(first)) return from(first, second, third);
  if (!isNumber(second)) return from(third, second, first);
  if (!isNumber(first) || dates === 'month-first') return from(third, first, second);
  return dates === 'day-first' ? from(third, second, first) : undefined;
}

function ticksIn(text: string, field: Field, locales: readonly Locale[]): Value[] {
  const whole = optionCalled(text, field, locales);
  if (whole !== undefined) return [whole];
  return [...text.matchAll(/\s*(?:"((?:[^"]|"")*)"|([^,;\n]+))/g)]
    .map(([, quoted, bare = '']) => quoted?.replaceAll('""', '"') ?? bare.trim())
    .filter(Boolean)
    .map((item) => optionCalled(item, field, locales) ?? item);
}

/** By its value, or else by its value or label in any case, if that is only one option's. */
function optionCalled(text: string, field: Field, locales: readonly Locale[]): Value | undefined {
  // Options that depend on other answers are known only by their values.
  if (typeof field.options === 'function') return undefined;
  const exact = choiceList(field, {}).find(text);
  if (exact) return exact.value;
  const isText = (words: unknown): boolean => String(words).toLowerCase() === text.toLowerCase();
  const values = locales.flatMap((locale) => {
    const inWords = choiceWording(field, locale, {});
    const { choices } = choiceList(field, {}, locale);
    return choices.filter((choice) => isText(choice.value) || isText(inWords(choice).label)).map(({ value }) => value);
  });
  return new Set(values).size === 1 ? values[0] : undefined;
}
