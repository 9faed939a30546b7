// The small summary of a document from which lists are made. It holds no sensitive answer.

import { withoutAnswers } from '../common/blanks.ts';
import { answersOf, type Draft } from '../draft/draft.ts';
import { applyRenames } from '../draft/rename.ts';
import { isBlank } from '../fields/field.ts';
import type { Answers, Value } from '../fields/value.ts';
import { columnsOf, DEFAULT_COLUMNS } from '../wizard/columns.ts';
import { showSafely } from '../wizard/presentation.ts';
import type { StepField, Wizard } from '../wizard/wizard.ts';
import type { DraftInfo, Opened } from './info.ts';
import { markSensitive, withoutSensitive } from './mask.ts';
import type { SensitiveNames } from './sensitive.ts';

export interface Column {
  readonly name: string;
  readonly label: string;
}

export interface Cell extends Column {
  /** On one line, and shortened if it is long. Empty if there is no answer. */
  readonly text: string;
  /** The answer itself, where that sorts better than its text: a number, a date, a month or a time. */
  readonly value?: number | string;
}

export interface DraftRow extends DraftInfo {
  /** The wizard's `columns`. Without its definition, the first short answers under their names. */
  readonly cells: readonly Cell[];
  /** How many marks, notes and corrections it has. `mark` and `correct` tell by it what was done since. */
  readonly version: number;
}

const LONGEST_CELL = 80;
const SORTED_BY_VALUE = new Set<string | undefined>(['number', 'date', 'month', 'time']);

/** Gives a pure function from a document to its row. */
export function rowMaker(
  wizards: ReadonlyMap<string, Wizard>,
  sensitiveIn: SensitiveNames,
): (opened: Pick<Opened, 'draft' | 'info'>) => DraftRow {
  const cellMakers = new Map([...wizards].map(([name, wizard]) => [name, cellMaker(wizard)]));
  return ({ draft, info }) => {
    if (!draft) return { ...info, cells: [], version: 0 };
    const cellsOf = cellMakers.get(info.wizard) ?? guessedCells;
    return { ...info, cells: cellsOf(markSensitive(draft, sensitiveIn(info.wizard))), version: draft.handling.length };
  };
}

/** What a field is called where it stands for many people, so without the answers that its label quotes. */
export function generalLabel({ short, label }: StepField, wizard: Wizard): string {
  return withoutAnswers(short ?? label, wizard.locales[0]);
}

/** A submission keeps an answer under the name that its field had then. */
export function storedNameOf({ name, was = [] }: Pick<StepField, 'name' | 'was'>, answers: Answers): string {
  return [name, was].flat().find((candidate) => Object.hasOwn(answers, candidate)) ?? name;
}

function cellMaker(wizard: Wizard): (draft: Draft) => Cell[] {
  const columns = columnsOf(wizard).map((field) => ({ field, label: generalLabel(field, wizard) }));
  return (draft) => {
    const answers = answersOf(applyRenames(withoutSensitive(draft), wizard));
    const wording = { wizard, locale: wizard.locales[0], answers };
    return columns.map(({ field, label }) => {
      const { name, type } = field;
      const stored = storedNameOf(field, answers);
      const value = Object.hasOwn(answers, stored) ? answers[stored] : undefined;
      if (isBlank(value)) return { name, label, text: '' };
      const text = shortened(showSafely(value, field, wording));
      return SORTED_BY_VALUE.has(type.kind) && isScalar(value) ? { name, label, text, value } : { name, label, text };
    });
  };
}

const isScalar = (value: Value): value is number | string => typeof value === 'number' || typeof value === 'string';

/** A yes or no tells nobody apart, and what a handler set may be a token. */
function guessedCells(draft: Draft): Cell[] {
  const cells = Object.entries<Value>(answersOf(withoutSensitive(draft))).flatMap(([name, value]): Cell[] => {
    if (!isScalar(value) || draft.setBy.has(name)) return [];
    const text = String(value);
    if (text === '' || text !== shortened(text)) return [];
    return [{ name, label: name, text, ...(typeof value === 'number' && { value }) }];
  });
  return cells.slice(0, DEFAULT_COLUMNS);
}

function shortened(text: string): string {
  const line = text.replace(/\s*\n\s*/g, ', ');
  if (line.length <= LONGEST_CELL) return line;
  return `${line.slice(0, LONGEST_CELL - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** The columns for rows of one wizard, and none for rows of several. Where rows differ, the commonest are taken. */
export function columnsAmong(rows: readonly DraftRow[]): Column[] {
  if (rows.some(({ wizard }) => wizard !== rows[0]?.wizard)) return [];
  const found = new Map<string, { column: Column; rows: number }>();
  let widest = 0;
  for (const { cells } of rows) {
    widest = Math.max(widest, cells.length);
    for (const { name, label } of cells)
      found.set(name, { column: { name, label }, rows: (found.get(name)?.rows ?? 0) + 1 });
  }
  const commonest = [...found.values()].sort((a, b) => b.rows - a.rows).slice(0, widest);
  return [...found.values()].filter((candidate) => commonest.includes(candidate)).map(({ column }) => column);
}

export function cellIn({ cells }: DraftRow, name: string): Cell | undefined {
  return cells.find((cell) => cell.name === name);
}

/** A row's answers on one line, by which to tell whose it is. */
export function cellsText({ cells }: Pick<DraftRow, 'cells'>): string {
  return cells.flatMap(({ text }) => text || []).join(' · ');
}
