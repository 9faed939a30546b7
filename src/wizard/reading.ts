// Which answers a part of a wizard reads.

import { type Expression, namesIn } from '../expression/index.ts';
import type { Answers } from '../fields/value.ts';
import type { BuiltCondition } from './condition.ts';

/** The name of an answer, a condition, an expression, or one of the author's functions. */
export type Reading = string | BuiltCondition | Expression | ((answers: Answers) => unknown);

const namesByExpression = new WeakMap<Expression, readonly string[]>();

/** What a function reads can only be seen by calling it, so that depends on the `answers` so far. */
export function namesReadBy(reading: Reading | undefined, answers: Answers): readonly string[] {
  if (reading === undefined) return [];
  if (typeof reading === 'string') return [reading];
  if (typeof reading === 'function') return namesTouchedBy(reading, answers);
  if ('field' in reading) return [reading.field];
  if ('source' in reading) {
    const names = namesByExpression.get(reading) ?? namesIn(reading);
    namesByExpression.set(reading, names);
    return names;
  }
  const parts = 'all' in reading ? reading.all : 'any' in reading ? reading.any : [reading.not];
  return parts.flatMap((part) => namesReadBy(part, answers));
}

function namesTouchedBy(compute: (answers: Answers) => unknown, answers: Answers): string[] {
  const names: string[] = [];
  const watched = new Proxy(answers, {
    get(target, name) {
      names.push(String(name));
      return Reflect.get(target, name);
    },
    has(target, name) {
      names.push(String(name));
      return Reflect.has(target, name);
    },
  });
  try {
    compute(watched);
  } catch {
    // It tripped over an answer that is missing, and that one has been noted.
  }
  return names;
}
