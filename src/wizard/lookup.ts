// How a step's look-up stands on the route. Its result counts only for the inputs that it came from.

import type { Scope } from '../fields/field.ts';
import type { Answers } from '../fields/value.ts';
import { keyOf, type Place } from './place.ts';
import { digestOf, type StoredAnswers } from './stored.ts';
import type { Step } from './wizard.ts';

export interface LookupState {
  /** Set while the look-up has yet to run: the digest of its inputs. */
  readonly awaits?: string;
  /** The result, under its name. */
  readonly lookedUp?: Answers;
}

/** A look-up from a step's own fields follows its page. Any other comes before it, so the page can use the result. */
export function looksUpFirst({ lookup, fields }: Step): boolean {
  return lookup !== undefined && !fields.some(({ name }) => lookup.from.includes(name));
}

/** Whether a page cannot be drawn until its look-up has run. */
export function isHeldByLookup({ step, awaits }: Place & LookupState): boolean {
  return awaits !== undefined && looksUpFirst(step);
}

/** Adds a result that counts to `scope`. With none of its inputs answered, there is nothing to look up. */
export function applyLookup(place: Place, { lookups }: StoredAnswers, { answers }: Scope): LookupState {
  const { lookup } = place.step;
  if (!lookup) return {};
  const values = lookup.from.map((name) => answers[name]);
  if (values.length > 0 && values.every((value) => value === undefined)) return {};
  const inputs = digestOf(values);
  const stored = lookups.get(keyOf(place));
  if (stored?.inputs !== inputs || stored.name !== lookup.name) return { awaits: inputs };
  if (stored.result === undefined) return {};
  answers[lookup.name] = stored.result;
  return { lookedUp: { [lookup.name]: stored.result } };
}
