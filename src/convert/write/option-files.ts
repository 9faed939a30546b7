import { stringify } from 'csv-stringify/sync';
import { isRecord } from '../../common/mistakes.ts';
import { Names, toId } from '../names.ts';
import type { Written, WrittenStep } from './conversion.ts';

const LONG_LIST = 30;

function fieldsIn(steps: readonly WrittenStep[]): [string, Written][] {
  return steps.flatMap((step) => [...Object.entries(step.fields ?? {}), ...fieldsIn(step.steps ?? [])]);
}

/** Makes the fields that have the same long list share it, so that it is written once. */
export function shareLists(steps: readonly WrittenStep[]): void {
  const lists = new Map<string, unknown>();
  for (const [, field] of fieldsIn(steps)) {
    if (!Array.isArray(field.options) || field.options.length <= LONG_LIST) continue;
    const key = JSON.stringify(field.options);
    field.options = lists.get(key) ?? field.options;
    lists.set(key, field.options);
  }
}

/** Moves each long list into a CSV file, if it is plain text. Gives the files' contents by name. */
export function moveListsToFiles(wizard: string, steps: readonly WrittenStep[]): Map<string, string> {
  const names = new Names('-');
  const filesByContent = new Map<string, string>();
  for (const [name, field] of fieldsIn(steps)) {
    if (!Array.isArray(field.options) || field.options.length <= LONG_LIST) continue;
    const rows: Written[] = field.options.map((option) => (isRecord(option) ? option : { value: option }));
    const columns = ['value', 'label', 'hint'].filter((column) => rows.some((row) => row[column] !== undefined));
    const isPlain = ([key, cell]: [string, unknown]): boolean =>
      cell === undefined || (columns.includes(key) && typeof cell === 'string');
    if (!rows.every((row) => Object.entries(row).every(isPlain))) continue;

    const content = stringify(
      rows.map((row) => ({ ...row, label: row.label ?? row.value })),
      { header: true, columns },
    );
    const file = filesByContent.get(content) ?? `${names.take(`${wizard}-${toId(name, 'options')}`.toLowerCase())}.csv`;
    filesByContent.set(content, file);
    field.options = { file };
  }
  return new Map([...filesByContent].map(([content, file]) => [file, content]));
}
