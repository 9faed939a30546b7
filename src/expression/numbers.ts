/** Decimal arithmetic on plain numbers. Anything else, a division by zero and an overflow give no value. */
import Big from 'big.js';
import type { Sign } from './tree.ts';

/** As many decimal digits as a JavaScript number always keeps. */
export const DIGITS = 15;
const TOO_LARGE = 10 ** DIGITS;

// A constructor of our own, since an app may change the settings of the shared one.
const Decimal = Big();
Decimal.DP = 40;

const METHODS = { '+': 'plus', '-': 'minus', '*': 'times', '/': 'div' } as const;
const ON_INTEGERS: Readonly<Record<Sign, (left: number, right: number) => number>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
};

export function isNumber(value: unknown): value is number {
  return Number.isFinite(value);
}

/** One step of a calculation, whose end result goes through `asResult`. */
export function calculate(left: unknown, sign: Sign, right: unknown): number | undefined {
  if (!isNumber(left) || !isNumber(right) || (sign === '/' && right === 0)) return undefined;
  if (Number.isSafeInteger(left) && Number.isSafeInteger(right)) return ON_INTEGERS[sign](left, right);
  return new Decimal(left)[METHODS[sign]](right).toNumber();
}

/** Drops the digits that a division leaves uncertain, so that 1 / 3 * 3 is 1. */
export function asResult(value: unknown): number | undefined {
  if (!isNumber(value)) return undefined;
  const result = Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS));
  // Adding zero turns -0 into 0.
  return Math.abs(result) < TOO_LARGE ? result + 0 : undefined;
}

/** A half goes away from zero, as in a spreadsheet. */
export function round(value: unknown, places: unknown): number | undefined {
  if (!isNumber(value) || !isNumber(places) || !Number.isInteger(places) || Math.abs(places) > DIGITS) return undefined;
  return asResult(new Decimal(value).round(places, Decimal.roundHalfUp).toNumber());
}
