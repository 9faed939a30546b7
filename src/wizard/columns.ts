// The answers that an admin's lists show.

import type { Mistake } from '../common/mistakes.ts';
import { suggest } from '../common/suggest.ts';
import type { Survey } from './check-steps.ts';
import type { StepField, Wizard } from './wizard.ts';

export const DEFAULT_COLUMNS = 3;

const LONG_KINDS = new Set<string | undefined>(['address', 'choices', 'file']);

const isShort = ({ type }: StepField): boolean => type.template !== 'textarea' && !LONG_KINDS.has(type.kind);

export function columnsOf({ steps, columns }: Wizard): StepField[] {
  const fields = steps.flatMap(({ repeat, fields }) => (repeat ? [] : fields)).filter(({ sensitive }) => !sensitive);
  if (!columns) return fields.filter((field) => isShort(field) && !field.hidden).slice(0, DEFAULT_COLUMNS);
  return [...new Set(columns)].flatMap((name) => fields.find((field) => field.name === name) ?? []);
}

export function* checkColumns(columns: unknown, { known, everywhere }: Survey): Generator<Mistake> {
  for (const [index, name] of Array.isArray(columns) ? columns.entries() : []) {
    if (typeof name !== 'string') continue;
    const field = known.get(name);
    const mistake = (flaw: string): Mistake => ({
      path: ['columns', index],
      message: `"columns" names "${name}", which ${flaw}`,
    });
    if (field === 'list' || (!known.has(name) && everywhere.has(name)))
      yield mistake('is not a single answer. Name a field outside repeats, such as a computed total.');
    else if (!known.has(name)) yield mistake(`no step asks.${suggest(name, known.keys())}`);
    else if (field?.sensitive) yield { ...mistake('is sensitive, so no list will show it.'), warning: true };
  }
}
