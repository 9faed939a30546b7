// How people write numbers, and how to write one so that it can be read in only one way.

import { LRUCache } from 'lru-cache';
import { isolate, plainSpelling, withPlainSigns } from '../common/characters.ts';
import { languagesOf, type Reader, type Result, refuse } from './field.ts';

interface Notation {
  readonly decimal: string;
  readonly group: string;
  /** India groups by two above the thousands. */
  readonly groupsByTwo: boolean;
  readonly ungrouped: Intl.NumberFormat;
  readonly fourDecimals: Intl.NumberFormat;
}

const notations = new LRUCache<string, Notation>({
  max: 200,
  memoMethod(tag) {
    const parts = new Intl.NumberFormat(tag, { numberingSystem: 'latn' }).formatToParts(1234567.5);
    const all = (type: string): string[] => parts.filter((part) => part.type === type).map(({ value }) => value);
    return {
      decimal: all('decimal')[0] ?? '.',
      group: all('group')[0] ?? '',
      groupsByTwo: all('integer')[1]?.length === 2,
      ungrouped: new Intl.NumberFormat(tag, { useGrouping: false, maximumFractionDigits: 20 }),
      fourDecimals: new Intl.NumberFormat(tag, { useGrouping: false, minimumFractionDigits: 4 }),
    };
  },
});

// A mark separates groups only if it is the same throughout and they are full, so `5,25` is not 525.
const BY_THREE =
  /^(?<whole>[1-9]\d{0,2}(?<group>[,. '٬])\d{3}(?:\k<group>\d{3})*|\d*)(?:(?<decimal>[.,٫])(?<fraction>\d*))?$/;
const BY_TWO = /^(?<whole>[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(?<fraction>\d*))?$/;
/** The one shape in which a mark could do either job. */
const EITHER_WAY = /^([+-]?[1-9]\d{0,2})([.,])(\d{3})$/;

const notationsOf = (reader: Reader): Notation[] => languagesOf(reader).map((tag) => notations.memo(tag));

/** What a mark means to a reader, if all of their languages agree. */
function meaningOf(mark: string, reader: Reader): 'decimal' | 'group' | undefined {
  const all = notationsOf(reader);
  return (['decimal', 'group'] as const).find((job) => all.every((notation) => notation[job] === mark));
}

/** The number that was typed, a question if it could be either of two, or nothing if it is no number. */
export function readNumber(typed: string, reader: Reader): Result<number> | undefined {
  if (typed.length > 60) return undefined;
  const text = plainSpelling(typed).replaceAll('،', ',');
  const [, before, mark, after] = EITHER_WAY.exec(text) ?? [];
  if (!mark) return readUnambiguous(text, reader);

  const readings = { group: Number(`${before}${after}`), decimal: Number(`${before}.${after}`) };
  const meaning = meaningOf(mark, reader);
  if (meaning) return { value: readings[meaning] };
  const offer = (value: number): string => isolate(writeNumber(value, reader), reader.dir);
  return { problem: { code: 'ambiguous', blanks: { large: offer(readings.group), small: offer(readings.decimal) } } };
}

/**
 * An amount that never has three decimal places, so that `1,500` can only be 1500. With the page's decimal mark it may
 * as well be a slip, and is refused.
 */
export function readAmount(typed: string, places: number, reader: Reader): Result<number> | undefined {
  const [, before, mark, after] = EITHER_WAY.exec(plainSpelling(typed)) ?? [];
  if (!mark || places >= 3) return readNumber(typed, reader);
  if (mark === notations.memo(reader.tag).decimal) return tooPrecise(places);
  return { value: Number(`${before}${after}`) };
}

export function tooPrecise(places: number): Result<never> {
  return places === 0 ? refuse('integer') : refuse('decimals', places);
}

/** The text without one of these units at either end. A sign may stand before the unit, as in `-£5`. */
export function withoutUnit(typed: string, units: readonly string[]): string {
  const [, sign = '', text = ''] = /^([+-]?) *(.*)$/s.exec(plainSpelling(typed).toLowerCase()) ?? [];
  const longestFirst = units.map((unit) => plainSpelling(unit).toLowerCase()).sort((a, b) => b.length - a.length);
  const before = longestFirst.find((unit) => text.startsWith(unit)) ?? '';
  const rest = text.slice(before.length);
  const after = longestFirst.find((unit) => rest.endsWith(unit)) ?? '';
  return before || after ? sign + rest.slice(0, rest.length - after.length).trim() : typed;
}

function readUnambiguous(text: string, reader: Reader): { value: number } | undefined {
  const unsigned = text.replace(/^[+-]/, '');
  const byTwo = BY_TWO.test(unsigned) && notationsOf(reader).some(({ groupsByTwo }) => groupsByTwo);
  const { whole = '', group, decimal, fraction = '' } = (byTwo ? BY_TWO : BY_THREE).exec(unsigned)?.groups ?? {};
  const digits = whole.replace(/\D/g, '');
  if (!digits && !fraction) return undefined;
  if (decimal && decimal === group) return undefined;
  const wouldBeRounded = `${digits}${fraction.replace(/0+$/, '')}`.replace(/^0+/, '').length > 15;
  const sign = text.startsWith('-') ? '-' : '';
  return wouldBeRounded ? undefined : { value: Number(`${sign}${digits}.${fraction}`) || 0 };
}

/** A number for an input. Where the reader would be asked what `1.234` means, it is written `1.2340`. */
export function writeNumber(value: number, reader: Reader): string {
  const { ungrouped, fourDecimals } = notations.memo(reader.tag);
  const text = ungrouped.format(value);
  const [, , mark] = EITHER_WAY.exec(plainSpelling(text)) ?? [];
  const isClear = !mark || meaningOf(mark, reader) === 'decimal';
  return withPlainSigns(isClear ? text : fourDecimals.format(value));
}
