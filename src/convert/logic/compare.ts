// One comparison of the original, as a formula on one of our answers.

import { isDate } from '../../fields/date.ts';
import type { Comparison } from '../read/conditions.ts';
import type { Item } from '../read/lists.ts';
import { answered, type Formula, type Operator, or, type Subject, type Test } from './formula.ts';
import { writeValue } from './write-formula.ts';

export interface Tested extends Subject {
  readonly items: readonly Item[];
}

const ORDERS: Partial<Record<Operator, (a: number, b: number) => boolean>> = {
  '=': (a, b) => a === b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const isNumber = (text: string): boolean => /^-?\d+(\.\d+)?$/.test(text.trim());

export const is = (subject: Subject, value: string | number | boolean): Test => ({
  kind: 'test',
  subject,
  operator: subject.type === 'checkboxes' ? 'includes' : '=',
  value: writeValue(value),
});

/** What a comparison asks of an answer that is there. Nothing if no answer of this kind can pass. */
export function compareAnswer(subject: Tested, comparison: Comparison): Formula | undefined {
  const { operator, value, ofLength, isRelative } = comparison;
  const { type, items } = subject;
  const test = (written: string): Test => ({ kind: 'test', subject, operator, value: written, ofLength });
  const isText = ['text', 'textarea', 'email', 'tel', 'url'].includes(type);
  const isBoolean = type === 'yesno' || type === 'checkbox';
  const isEquality = operator === '=' || operator === 'includes';

  if (operator === 'answered') return isBoolean ? is(subject, true) : answered(subject);
  if (ofLength) return isText && isNumber(value) ? test(String(Number(value))) : undefined;
  if (isRelative) return type === 'date' || type === 'month' ? test(value) : undefined;
  if (items.length > 0) {
    const passes = ({ given }: Item) =>
      isEquality ? given === value : ORDERS[operator]?.(Number(given), Number(value));
    const passing = items.filter(passes);
    return passing.length > 0 ? or(...passing.map((item) => is(subject, item.value))) : undefined;
  }
  if (isBoolean) return isEquality && /^(true|false)$/.test(value) ? is(subject, value === 'true') : undefined;
  if (isText) return isEquality && value ? is(subject, value) : undefined;
  if (operator === 'includes') return undefined;
  if (type === 'number') return isNumber(value) ? test(String(Number(value))) : undefined;
  if (type === 'date') return isDate(value.slice(0, 10)) ? test(value.slice(0, 10)) : undefined;
  return type === 'time' && /^\d\d:\d\d$/.test(value) ? test(value) : undefined;
}

/** The originals compare in JavaScript, where a blank is less than 5. */
export function holdsOfBlank({ type }: Subject, { operator, value, ofLength }: Comparison): boolean {
  const countsAsZero = ofLength || (type === 'number' && operator !== '=');
  return countsAsZero && isNumber(value) && ORDERS[operator]?.(0, Number(value)) === true;
}
