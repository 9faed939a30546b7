import { stringify } from 'csv-stringify/sync';
import { joined } from '../../common/async.ts';
import { addressParts } from '../../fields/address.ts';
import { isMonth } from '../../fields/date.ts';
import type { Field } from '../../fields/field.ts';
import { isTime } from '../../fields/time.ts';
import type { Answers, Value } from '../../fields/value.ts';
import type { Wizard } from '../../wizard/wizard.ts';
import { Columns, cellText, flatten } from './columns.ts';
import { Spool } from './spool.ts';
import { asText } from './spreadsheet.ts';

const HEAD = ['id', 'wizard', 'status', 'step', 'reference', 'user', 'created', 'updated', 'completed', 'archived'];
/** It comes last, and only once staff use marks, so that it moves no column that a program relies on. */
const HANDLING = 'staff.handling';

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
export async function* toCsv(
  records: AsyncIterable<{ answers: Answers; handling?: string }>,
  layout: Layout,
): AsyncGenerator<string> {
  const headColumns = layout.withCopies ? [...HEAD, 'playback'] : HEAD;
  const columnFor = (name: string): string => (headColumns.includes(name) ? `answers.${name}` : name);
  const columns = new Columns();
  const declared = declaredColumns(layout, columnFor);
  columns.add([...declared.keys()]);
  let isHandled = false;
  const spool = new Spool<[string, Cell][]>();
  try {
    for await (const { answers, handling, ...head } of records) {
      const cells = Object.entries(answers).flatMap(([name, value]) => cellsOf(columnFor(name), value));
      columns.add(cells.map(([column]) => column));
      const facts = Object.entries<Cell>(head).filter(([column]) => headColumns.includes(column));
      await spool.add([...facts, ...cells, [HANDLING, handling ?? '']]);
      isHandled ||= handling !== undefined && handling !== 'new';
    }
    const header = [...headColumns, ...columns.names, ...(isHandled ? [HANDLING] : [])];
    yield `\ufeff${format(header.map(asText))}`;
    const fields = header.map((column) => declared.get(column.replace(/\.\d+\./, '.1.')));
    const rows = async function* (): AsyncGenerator<string> {
      for await (const row of spool.items()) {
        const cells = new Map(row);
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

function cellsOf(name: string, answer: Value): [string, Cell][] {
  return flatten(name, answer).map(([column, value]) => [
    column,
    typeof value === 'number' || typeof value === 'boolean' ? value : cellText(value),
  ]);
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
