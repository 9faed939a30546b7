import { randomUUID } from 'node:crypto';
import { open, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { joined } from '../common/async.ts';
import { isRecord } from '../common/mistakes.ts';
import { jsonLine } from '../common/text.ts';
import { addressParts } from '../fields/address.ts';
import { isMonth } from '../fields/date.ts';
import type { Field } from '../fields/field.ts';
import { isTime } from '../fields/time.ts';
import { type Answers, isList, isUpload, plainText, type Value } from '../fields/value.ts';
import type { Wizard } from '../wizard/wizard.ts';
import { asText } from './spreadsheet.ts';

const HEAD = ['id', 'wizard', 'status', 'step', 'reference', 'user', 'created', 'updated', 'completed', 'archived'];

type Cell = string | number | boolean;

interface Layout {
  /** Gives the order of the columns. */
  readonly wizard: Wizard | undefined;
  readonly sensitive: boolean;
  /** Adds a column that tells playback copies from originals. */
  readonly withCopies: boolean;
}

/**
 * A table that Excel opens correctly. Its columns are known only after the last draft, as repeats vary in length and
 * old forms have fields that today's definition lacks. So the rows wait in a private file, not in memory.
 */
export async function* toCsv(records: AsyncIterable<{ answers: Answers }>, layout: Layout): AsyncGenerator<string> {
  const headColumns = layout.withCopies ? [...HEAD, 'playback'] : HEAD;
  const columnFor = (name: string): string => (headColumns.includes(name) ? `answers.${name}` : name);
  const columns = new Columns();
  const declared = declaredColumns(layout, columnFor);
  columns.add([...declared.keys()]);
  async function* lines(): AsyncGenerator<string> {
    for await (const { answers, ...head } of records) {
      const cells = Object.entries(answers).flatMap(([name, value]) => cellsOf(columnFor(name), value));
      columns.add(cells.map(([column]) => column));
      yield jsonLine([...Object.entries(head).filter(([column]) => headColumns.includes(column)), ...cells]);
    }
  }

  const path = join(tmpdir(), `koa-sequencer-${randomUUID()}`);
  const spool = await open(path, 'wx+', 0o600);
  try {
    // An open file outlives its name, and then not even a crash leaves answers behind.
    await rm(path);
    await writeFile(spool, joined(lines()));
    const header = [...headColumns, ...columns.names];
    yield `\ufeff${format(header.map(asText))}`;
    const fields = header.map((column) => declared.get(column.replace(/\.\d+\./, '.1.')));
    const rows = async function* (): AsyncGenerator<string> {
      for await (const line of spool.readLines({ start: 0, autoClose: false })) {
        const cells = new Map<string, Cell>(JSON.parse(line));
        yield format(header.map((column, index) => written(cells.get(column) ?? '', fields[index])));
      }
    };
    yield* joined(rows());
  } finally {
    await spool.close();
  }
}

/** A spreadsheet takes `17:30` for a time and `2030-12` for a month, which is right only in a field of that kind. */
function written(cell: Cell, field: Field | undefined): string {
  const kind = field?.type.kind;
  const isReadRightly =
    typeof cell !== 'string' || (kind === 'time' && isTime(cell)) || (kind === 'month' && isMonth(cell));
  return isReadRightly ? String(cell) : asText(String(cell));
}

function format(cells: readonly string[]): string {
  return stringify([cells], { record_delimiter: 'windows', quoted_match: /[\n\r;\t]/ });
}

/** Each entry of a repeat gets columns of its own, as in `occupants.2.name`. */
function cellsOf(column: string, value: Value): [string, Cell][] {
  const isGroup = (inner: Value): boolean => isRecord(inner) && !isUpload(inner);
  if (isList(value) && value.length === 0) return [];
  if (isList(value) && value.some(isGroup))
    return value.flatMap((entry, index) => cellsOf(`${column}.${index + 1}`, entry));
  if (isGroup(value))
    return Object.entries(value ?? {}).flatMap(([name, inner]) => cellsOf(`${column}.${name}`, inner));
  return [[column, typeof value === 'number' || typeof value === 'boolean' ? value : textOf(value)]];
}

/** An item with a comma is quoted within its cell, so that the one tick "Paris, Texas" is not taken for two. */
function textOf(value: Value): string {
  if (!isList(value) || value.some(isUpload)) return plainText(value);
  const quoted = (item: string): string => (/,|^"/.test(item) ? `"${item.replaceAll('"', '""')}"` : item);
  return value.map(textOf).map(quoted).join(', ');
}

/** The columns that today's definition gives, each with its field. An address has one for each part. */
function declaredColumns({ wizard, sensitive }: Layout, columnFor: (name: string) => string): Map<string, Field> {
  const columns = new Map<string, Field>();
  for (const { fields, repeat } of wizard?.steps ?? []) {
    for (const field of fields.filter((candidate) => sensitive || !candidate.sensitive)) {
      const column = repeat ? `${columnFor(repeat.name)}.1.${field.name}` : columnFor(field.name);
      const endings = field.type.kind === 'address' ? addressParts(field).map((part) => `.${part}`) : [''];
      for (const ending of endings) columns.set(column + ending, field);
    }
  }
  return columns;
}

/** The answers' columns, in the order of the form: a new one goes after the column that preceded it in its row. */
class Columns {
  readonly names: string[] = [];
  readonly #known = new Set<string>();

  add(row: readonly string[]): void {
    row.forEach((column, index) => {
      if (this.#known.has(column)) return;
      this.#known.add(column);
      const before = row[index - 1];
      this.names.splice(before === undefined ? this.names.length : this.names.indexOf(before) + 1, 0, column);
    });
  }
}
