import type { NamedCell } from './cells.ts';
import { Columns } from './columns.ts';
import { Spool } from './spool.ts';
import { type Cell, EXCEL_LIMITS, type Row, type Table } from './xlsx.ts';

export interface Heading {
  readonly text: string;
  /** Leaves the column out if no row has anything in it. */
  readonly isOptional?: boolean;
}

/** A table that takes rows one by one, each of which may bring new columns. */
export class GrowingTable {
  readonly #name: string;
  readonly #headings: Map<string, Heading>;
  readonly #columns = new Columns();
  /** By column, the characters of its longest cell. */
  readonly #lengths = new Map<string, number>();
  readonly #rows = new Spool<NamedCell[]>();
  #rowCount = 0;

  /** The columns that are known beforehand, in order. Any other is headed by its name. */
  constructor(name: string, headings: Iterable<readonly [column: string, Heading]>) {
    this.#name = name;
    this.#headings = new Map(headings);
    this.#columns.add([...this.#headings.keys()]);
  }

  add(row: readonly NamedCell[]): Promise<void> {
    const cells = row.flatMap((cell) => this.#withinLimit(cell));
    this.#columns.add(cells.map(([column]) => column));
    const filled = cells.filter(([, cell]) => cell !== undefined);
    for (const [column, cell] of filled)
      this.#lengths.set(column, Math.max(this.#lengths.get(column) ?? 0, lengthOf(cell)));
    this.#rowCount += 1;
    return this.#rows.add(filled);
  }

  /** Text that is too long for a cell goes on in the next columns. */
  #withinLimit([column, cell]: NamedCell): NamedCell[] {
    if (typeof cell !== 'string' || cell.length <= EXCEL_LIMITS.cell) return [[column, cell]];
    return piecesOf(cell).map((piece, index) => {
      if (index === 0) return [column, piece];
      const further = `${column}.\0${index}`;
      this.#headings.set(further, { text: `${this.#headingOf(column)} (part ${index + 1})` });
      return [further, piece];
    });
  }

  #headingOf(column: string): string {
    return this.#headings.get(column)?.text ?? column;
  }

  toTable(): Table {
    const names = this.#columns.names.filter(
      (name) => this.#lengths.has(name) || !this.#headings.get(name)?.isOptional,
    );
    const spool = this.#rows;
    return {
      name: this.#name,
      columns: names.map((name) => ({
        heading: piecesOf(this.#headingOf(name))[0] ?? '',
        length: this.#lengths.get(name) ?? 0,
      })),
      rowCount: this.#rowCount,
      async *rows(): AsyncGenerator<Row> {
        for await (const row of spool.items()) {
          const cells = new Map(row);
          yield names.map((name) => cells.get(name));
        }
      },
    };
  }

  close(): Promise<void> {
    return this.#rows.close();
  }
}

/** Roughly, as it is shown. */
function lengthOf(cell: Cell | undefined): number {
  if (typeof cell !== 'object') return String(cell).length;
  return cell.number.toFixed().length + (cell.format?.length ?? 3);
}

/** Excel counts an emoji as two, and none is cut in half. */
function piecesOf(text: string): string[] {
  const pieces: string[] = [];
  for (let rest = text; rest; ) {
    const cutsPair = (rest.codePointAt(EXCEL_LIMITS.cell - 1) ?? 0) > 0xffff;
    const end = EXCEL_LIMITS.cell - (cutsPair ? 1 : 0);
    pieces.push(rest.slice(0, end));
    rest = rest.slice(end);
  }
  return pieces;
}
