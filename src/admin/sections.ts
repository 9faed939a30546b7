// Answers in words, each with what staff have made of it.

import { answerAt, type Correction, withAnswerAt } from '../draft/handling.ts';
import { type Answers, plainText } from '../fields/value.ts';
import { recordOf } from '../wizard/presentation.ts';
import type { Step, Wizard } from '../wizard/wizard.ts';
import { isSensitivePath } from './mask.ts';

export interface AnswerRow {
  readonly name: string;
  /** As `correct` takes it: the name, or in a repeat as in `costs.2.amount`. */
  readonly path: string;
  readonly label: string;
  readonly text: string;
  readonly sensitive?: true;
  /** Set if `correct` can change it. */
  readonly correctable?: true;
  /** The last correction, and the answer as it was submitted. */
  readonly corrected?: Pick<Correction, 'by' | 'at' | 'computed'> & { readonly original: string };
}

export interface AnswerSection {
  readonly title: string;
  readonly rows: readonly AnswerRow[];
}

export function byName(values: Answers, title: string): AnswerSection[] {
  const rows = Object.entries(values).map(([name, value]) => ({
    name,
    path: name,
    label: name,
    text: plainText(value),
  }));
  return rows.length > 0 ? [{ title, rows }] : [];
}

export function sectionsOf(answers: Answers, wizard: Wizard | undefined): AnswerSection[] {
  if (!wizard) return byName(answers, '');
  const entriesSoFar = new Map<Step | undefined, number>();
  return recordOf({ wizard, locale: wizard.locales[0], answers }).map(({ step, title, rows }) => {
    const number = (entriesSoFar.get(step) ?? 0) + 1;
    entriesSoFar.set(step, number);
    const prefix = step?.repeat ? `${step.repeat.name}.${number}.` : '';
    return { title, rows: rows.map(({ name, label, text }) => ({ name, path: prefix + name, label, text })) };
  });
}

interface Corrected {
  readonly answers: Answers;
  readonly submitted: Answers;
  readonly corrections: readonly Correction[];
  readonly correctable: readonly string[];
  readonly sensitive: readonly string[];
}

/** A question that was left blank has a row too, and so has an answer that was taken away. */
export function correctedSections(draft: Corrected, wizard: Wizard | undefined): AnswerSection[] {
  const { answers, submitted, corrections, correctable, sensitive } = draft;
  const withBlanks = [...correctable, ...corrections.map(({ path }) => path)]
    .filter((path) => answerAt(answers, path) === undefined)
    .reduce((all, path) => withAnswerAt(all, path, null), answers);
  const originals = corrections.length > 0 ? sectionsOf(submitted, wizard).flatMap(({ rows }) => rows) : [];

  const annotated = (row: AnswerRow): AnswerRow => {
    // Without a definition, a whole list is one row.
    const last = corrections.findLast(({ path }) => `${path}.`.startsWith(`${row.path}.`));
    const original = originals.find(({ path }) => path === row.path)?.text ?? '';
    return {
      ...row,
      ...(isSensitivePath(row.path, sensitive) && { sensitive: true }),
      ...(correctable.includes(row.path) && { correctable: true }),
      ...(last && { corrected: { by: last.by, at: last.at, computed: last.computed, original } }),
    };
  };
  return sectionsOf(withBlanks, wizard).map(({ title, rows }) => ({ title, rows: rows.map(annotated) }));
}
