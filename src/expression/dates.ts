/** Calendar arithmetic on `2030-12-31` and `2030-12`. Anything else gives no value. */
import type { Unit } from './tree.ts';

interface CalendarParts {
  readonly year: number;
  readonly month: number;
  /** A month has none. */
  readonly day: number | undefined;
}

const DATE_OR_MONTH = /^\d{4}-\d\d(?:-\d\d)?$/;
const DAY = 86_400_000;

export function calendarParts(value: unknown): CalendarParts | undefined {
  if (typeof value !== 'string' || !DATE_OR_MONTH.test(value)) return undefined;
  const year = Number(value.slice(0, 4));
  const month = Number(value.slice(5, 7));
  const day = value.length > 7 ? Number(value.slice(8)) : undefined;
  const hasDay = day === undefined || (day >= 1 && day <= daysIn(year, month));
  return year >= 1 && month >= 1 && month <= 12 && hasDay ? { year, month, day } : undefined;
}

function daysIn(year: number, month: number): number {
  if (month !== 2) return [4, 6, 9, 11].includes(month) ? 30 : 31;
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return isLeap ? 29 : 28;
}

/** `Date.UTC` would read the year 30 as 1930. */
const midnight = (year: number, month: number, day: number): number => new Date(0).setUTCFullYear(year, month - 1, day);

function written({ year, month, day }: CalendarParts): string | undefined {
  if (!(year >= 1 && year <= 9999)) return undefined;
  const padded = (part: number, length: number): string => String(part).padStart(length, '0');
  const yearAndMonth = `${padded(year, 4)}-${padded(month, 2)}`;
  return day === undefined ? yearAndMonth : `${yearAndMonth}-${padded(day, 2)}`;
}

function addDays({ year, month, day }: CalendarParts, days: number): string | undefined {
  if (day === undefined) return undefined;
  const date = new Date(midnight(year, month, day + days));
  return written({ year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() });
}

function addMonths(from: CalendarParts, months: number): string | undefined {
  const total = from.year * 12 + from.month - 1 + months;
  const year = Math.floor(total / 12);
  const month = (total % 12) + 1;
  return written({ year, month, day: from.day && Math.min(from.day, daysIn(year, month)) });
}

export function addToDate(date: unknown, amount: number, unit: Unit): string | undefined {
  const from = calendarParts(date);
  if (!from || !Number.isSafeInteger(amount)) return undefined;
  if (unit === 'day' || unit === 'week') return addDays(from, unit === 'week' ? amount * 7 : amount);
  return addMonths(from, unit === 'year' ? amount * 12 : amount);
}

export function daysBetween(earlier: unknown, later: unknown): number | undefined {
  const from = calendarParts(earlier);
  const to = calendarParts(later);
  if (!from?.day || !to?.day) return undefined;
  return (midnight(to.year, to.month, to.day) - midnight(from.year, from.month, from.day)) / DAY;
}

/** Whole years, as an age is counted. If either is a month, days are left out. */
export function yearsBetween(earlier: unknown, later: unknown): number | undefined {
  const from = calendarParts(earlier);
  const to = calendarParts(later);
  if (!from || !to) return undefined;
  const days = from.day && to.day ? to.day - from.day : 0;
  // The difference of the two, each read as the number yyyymmdd.
  const difference = (to.year - from.year) * 10_000 + (to.month - from.month) * 100 + days;
  return Math.trunc(difference / 10_000) || 0;
}

export function monthOf(date: unknown): string | undefined {
  const parts = calendarParts(date);
  return parts && written({ ...parts, day: undefined });
}
