/** When an answer counts as missing, and how two values compare. */

import { isTime } from '../fields/time.ts';
import { isList, type Value } from '../fields/value.ts';
import { calendarParts } from './dates.ts';
import { isNumber } from './numbers.ts';
import type { Comparator } from './tree.ts';

/** `undefined` is "no value". */
export type Result = Value | undefined;

/** The value, unless it is one of the ways in which a draft says "unanswered". */
export function present(value: Result): Result {
  if (typeof value === 'number') return isNumber(value) ? value : undefined;
  const isBlank = value === null || value === '' || (isList(value) && value.length === 0);
  return isBlank ? undefined : value;
}

/** The items that have a value. No value is an empty list, and a single value is a list of one. */
export function itemsOf(value: Result): Value[] {
  const items = isList(value) ? value : [value];
  return items.filter((item): item is Value => present(item) !== undefined);
}

const isSingle = (value: Result): boolean => value !== undefined && typeof value !== 'object';

/** Values are equal if they are written alike: an option may be stored as 1 or as "1", but "01" is another. */
function equal(left: Result, right: Result): boolean {
  if (!isSingle(left) || !isSingle(right)) return false;
  return typeof left === typeof right ? left === right : String(left) === String(right);
}

/** Below zero if `left` comes first, and `NaN` if the two have no order. A month is level with each of its days. */
export function order(left: Result, right: Result): number {
  if (isNumber(left) && isNumber(right)) return left - right;
  if (typeof left !== 'string' || typeof right !== 'string') return Number.NaN;
  const areAlike = (calendarParts(left) && calendarParts(right)) || (isTime(left) && isTime(right));
  if (!areAlike) return Number.NaN;
  if (left.startsWith(right) || right.startsWith(left)) return 0;
  return left < right ? -1 : 1;
}

const isAmong = (item: Result, list: Result): boolean =>
  isList(list) ? list.some((other) => equal(item, other)) : equal(item, list);

/** Each takes values that have been through `present`. */
export const COMPARISONS: Readonly<Record<Comparator, (left: Result, right: Result) => boolean>> = {
  '=': equal,
  '!=': (left, right) => isSingle(left) && isSingle(right) && !equal(left, right),
  '<': (left, right) => order(left, right) < 0,
  '<=': (left, right) => order(left, right) <= 0,
  '>': (left, right) => order(left, right) > 0,
  '>=': (left, right) => order(left, right) >= 0,
  in: isAmong,
  'not in': (item, list) => isSingle(item) && !isAmong(item, list),
};
