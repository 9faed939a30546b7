// Reads a table as spreadsheets save it: with any usual separator, empty rows, and perhaps a title above it.

import { createRequire } from 'node:module';
import type Papa from 'papaparse';
import { normalise } from '../common/text.ts';
import { DefinitionError } from '../wizard/wizard.ts';

export interface Row {
  /** By the name of their column. */
  readonly cells: Readonly<Record<string, unknown>>;
  /** As `file:line`. */
  place(): string;
}

interface Line {
  readonly number: number;
  readonly cells: readonly string[];
  readonly hasBrokenQuotes: boolean;
}

const SEPARATORS = [',', ';', '\t', '|'];
/** The header is looked for among this many first lines. */
const TOP = 20;

/** The header is the first line that has all of the `named` columns, or without any, `value` or `label`. */
export function csvRows(content: string, file: string, named: readonly string[]): Row[] {
  // A table that was copied from Markdown brings its fences along.
  const text = content.replace(/\r\n?/g, '\n').replace(/^```\w*$/gm, '');
  const isHeader = ({ cells }: Line): boolean => {
    const has = (column: string): boolean => cells.some((cell) => cell.toLowerCase() === column.toLowerCase());
    return named.length > 0 ? named.every(has) : has('value') || has('label');
  };
  const [found] = SEPARATORS.flatMap((separator) => {
    const header = linesOf(text, separator, TOP).find(isHeader);
    return header ? { separator, header } : [];
  }).sort((a, b) => b.header.cells.length - a.header.cells.length);
  if (!found) {
    const wanted = named.length > 0 ? named.join(',') : 'value,label';
    throw new DefinitionError(
      `${file}:1: the first line must name the columns, as in ${wanted}. To use other names, write them beside "file", as in { file: …, value: code, label: name }.`,
    );
  }

  const { separator, header } = found;
  const columns = header.cells;
  const twice = columns.find((column, index) => column && columns.indexOf(column) < index);
  if (twice) throw new DefinitionError(`${file}:${header.number}: the column "${twice}" is there twice.`);
  const body = linesOf(text, separator).filter(({ number, cells }) => number > header.number && cells.some(Boolean));
  return body.map(({ number, cells, hasBrokenQuotes }) => {
    const place = `${file}:${number}`;
    if (hasBrokenQuotes)
      throw new DefinitionError(
        `${place}: a quotation mark is not closed. Inside a quoted cell, write "" for each one.`,
      );
    const stray = cells.find((cell, index) => cell && index >= columns.length);
    if (stray)
      throw new DefinitionError(
        `${place}: "${stray}" is in no column. Put quotes around a cell that holds "${separator}".`,
      );
    return {
      cells: Object.fromEntries(columns.map((column, index) => [column, cells[index] ?? ''])),
      place: () => place,
    };
  });
}

function linesOf(text: string, delimiter: string, preview = 0): Line[] {
  // Loaded on first use, and at once, since `defineWizard` cannot wait.
  const papa: typeof Papa = createRequire(import.meta.url)('papaparse');
  const lines: Line[] = [];
  let number = 1;
  // In `a, "b, c"` the parser would take the quotes for part of the text.
  const tight = text.replace(new RegExp(`("[^"]*")|(^|[${delimiter}]) +(?=")`, 'gm'), '$1$2');
  papa.parse<string[]>(tight, {
    delimiter,
    newline: '\n',
    preview,
    step({ data, errors }) {
      lines.push({ number, cells: data.map(normalise), hasBrokenQuotes: errors.length > 0 });
      number += data.join('').split('\n').length;
    },
  });
  return lines;
}
