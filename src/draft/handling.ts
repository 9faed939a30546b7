// What staff add to a draft. It lies beside what the person gave, which it never changes.

import { isRecord } from '../common/mistakes.ts';
import { type Answers, isList, type Value } from '../fields/value.ts';

export const handlingStates = ['new', 'in-progress', 'done'] as const;
export type HandlingState = (typeof handlingStates)[number];

interface Signed {
  readonly by: string;
  /** An ISO time. */
  readonly at: string;
}

export interface Mark extends Signed {
  readonly type: 'mark';
  readonly state: HandlingState;
}

export interface Note extends Signed {
  readonly type: 'note';
  readonly text: string;
}

export interface Correction extends Signed {
  readonly type: 'correction';
  /** The answer's name; in a repeat as in `costs.2.amount`, counted from 1. */
  readonly path: string;
  /** `null` takes the answer away. */
  readonly value: Value;
  /** Set on a computed answer that followed another correction. */
  readonly computed?: boolean;
}

export type HandlingEntry = Mark | Note | Correction;

export function stateAfter(handling: readonly HandlingEntry[]): HandlingState {
  return handling.findLast((entry) => entry.type === 'mark')?.state ?? 'new';
}

export function correctionsIn(handling: readonly HandlingEntry[]): Correction[] {
  return handling.filter((entry) => entry.type === 'correction');
}

/** `index` counts from 0. */
export function splitPath(path: string): { name: string; list?: string; index: number } {
  const [, list, number, name = path] = /^([^.]+)\.(\d+)\.([^.]+)$/.exec(path) ?? [];
  return { name, list, index: Number(number) - 1 };
}

export function answerAt(answers: Answers, path: string): Value | undefined {
  const { name, list, index } = splitPath(path);
  const around: unknown = list === undefined ? answers : answers[list]?.[index];
  return isRecord(around) && Object.hasOwn(around, name) ? (around[name] as Value) : undefined;
}

/** The answers with one of them replaced, or with `undefined` taken away. */
export function withAnswerAt(answers: Answers, path: string, value: Value | undefined): Answers {
  const { name, list, index } = splitPath(path);
  const replacedIn = (around: Answers): Answers =>
    Object.fromEntries(Object.entries({ ...around, [name]: value }).filter(([, answer]) => answer !== undefined));
  if (list === undefined) return replacedIn(answers);
  const entries: unknown = answers[list];
  if (!isList(entries) || !isRecord(entries[index])) return answers;
  return { ...answers, [list]: entries.with(index, replacedIn(entries[index])) };
}

export function withCorrections(answers: Answers, handling: readonly HandlingEntry[]): Answers {
  return correctionsIn(handling).reduce(
    (corrected, { path, value }) => withAnswerAt(corrected, path, structuredClone(value) ?? undefined),
    answers,
  );
}
