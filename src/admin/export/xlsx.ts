// Writes tables as a workbook in Office Open XML (ECMA-376), within the limits of Excel.

import { joined } from '../../common/async.ts';
import { escapeHtml as escapeXml } from '../../common/html.ts';
import { sheetNamer } from './names.ts';
import { Styles } from './xlsx-styles.ts';
import { type ZipFile, zip } from './zip.ts';

/** A number may have a format, in the notation of spreadsheets, and that is also what makes it a date. */
export type Cell = string | boolean | { readonly number: number; readonly format?: string };
export type Row = readonly (Cell | undefined)[];

export interface Column {
  readonly heading: string;
  /** The characters of its longest cell. */
  readonly length: number;
}

export interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly rowCount: number;
  /** From the first, each time that it is called. */
  rows(): AsyncIterable<Row>;
}

/** Characters in a cell, and the rows and columns of a sheet. */
export const EXCEL_LIMITS = { cell: 32_767, rows: 1_048_576, columns: 16_384 };

/** As much of a table as a sheet holds. */
interface Sheet {
  readonly name: string;
  readonly table: Table;
  /** Places among the table's columns. */
  readonly places: readonly number[];
  readonly firstRow: number;
  readonly rowCount: number;
}

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;

export function toXlsx(tables: readonly Table[], limits = EXCEL_LIMITS): AsyncGenerator<Buffer> {
  const nameFor = sheetNamer();
  const sheets = tables.flatMap((table) =>
    split(table, limits).map((part) => ({ ...part, name: nameFor(table.name) })),
  );
  const parts = sheets.map((_, index): Part => ['worksheet', `worksheets/sheet${index + 1}.xml`]);
  parts.push(['styles', 'styles.xml']);
  const styles = new Styles();

  function* files(): Generator<ZipFile> {
    yield { path: '[Content_Types].xml', content: contentTypesXml([['sheet.main', 'workbook.xml'], ...parts]) };
    yield { path: '_rels/.rels', content: relationsXml([['officeDocument', 'xl/workbook.xml']]) };
    yield { path: 'xl/workbook.xml', content: workbookXml(sheets) };
    yield { path: 'xl/_rels/workbook.xml.rels', content: relationsXml(parts) };
    for (const [index, sheet] of sheets.entries())
      yield { path: `xl/${parts[index]?.[1]}`, content: joined(sheetXml(sheet, styles)) };
    // Only now are all formats known.
    yield {
      path: 'xl/styles.xml',
      content: `${DECLARATION}<styleSheet xmlns="${MAIN}">${styles.toXml()}</styleSheet>`,
    };
  }
  return zip(files());
}

/** A table that is too long or too wide goes on in further sheets. Each has the headings and the first column. */
function split(table: Table, limits: typeof EXCEL_LIMITS): Omit<Sheet, 'name'>[] {
  const starts = (count: number, step: number): number[] =>
    Array.from({ length: Math.max(1, Math.ceil(count / step)) }, (_, index) => index * step);
  const [height, width] = [limits.rows - 1, limits.columns - 1];
  const others = [...table.columns.keys()].slice(1);
  return starts(table.rowCount, height).flatMap((firstRow) =>
    starts(others.length, width).map((first) => ({
      table,
      places: [0, ...others.slice(first, first + width)],
      firstRow,
      rowCount: Math.min(height, table.rowCount - firstRow),
    })),
  );
}

async function* sheetXml(sheet: Sheet, styles: Styles): AsyncGenerator<string> {
  const { table, places, firstRow, rowCount } = sheet;
  const columns = places.flatMap((place) => table.columns[place] ?? []);
  const letters = places.map((_, index) => letterOf(index));
  const range = `A1:${letters.at(-1)}${rowCount + 1}`;
  const widths = columns.map(widthOf);
  const cols = widths.map(
    (width, index) => `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`,
  );
  const rowXml = (number: number, row: Row): string => {
    const cells = row.map((cell, index) => {
      const at = `${letters[index]}${number}`;
      return number === 1 ? textCell(at, Styles.HEADING, String(cell)) : cellXml(at, cell, styles);
    });
    const lines = linesOf(row, widths);
    return `<row r="${number}"${lines > 1 ? ` ht="${lines * LINE}" customHeight="1"` : ''}>${cells.join('')}</row>`;
  };
  yield `${DECLARATION}<worksheet xmlns="${MAIN}"><dimension ref="${range}"/><sheetViews><sheetView workbookViewId="0">`;
  yield '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/></sheetView></sheetViews>';
  yield `<sheetFormatPr defaultRowHeight="${LINE}"/><cols>${cols.join('')}</cols><sheetData>`;
  yield rowXml(
    1,
    columns.map(({ heading }) => heading),
  );

  let number = 1 - firstRow;
  for await (const row of table.rows()) {
    number += 1;
    if (number < 2) continue;
    if (number > rowCount + 1) break;
    yield rowXml(
      number,
      places.map((place) => row[place]),
    );
  }
  yield `</sheetData><autoFilter ref="${range}"/><printOptions gridLines="1"/><pageSetup orientation="landscape"/>`;
  // Otherwise Excel offers to turn each postcode and phone number into a number.
  yield `<ignoredErrors><ignoredError sqref="${range}" numberStoredAsText="1"/></ignoredErrors></worksheet>`;
}

/** Without a format, LibreOffice shows 1 and 0. */
const TRUTH = '"TRUE";"TRUE";"FALSE"';

function cellXml(at: string, cell: Cell | undefined, styles: Styles): string {
  if (cell === undefined || cell === '') return '';
  if (typeof cell === 'string') return textCell(at, Styles.TEXT, cell);
  if (typeof cell === 'boolean') return `<c r="${at}" s="${styles.withFormat(TRUTH)}" t="b"><v>${Number(cell)}</v></c>`;
  return `<c r="${at}" s="${styles.withFormat(cell.format)}"><v>${cell.number}</v></c>`;
}

/** A cell of this type is never read as a formula or a number. */
function textCell(at: string, style: number, text: string): string {
  return `<c r="${at}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapeText(text)}</t></is></c>`;
}

/** `_x000D_` is how a workbook spells a character that XML cannot hold, so text of that shape is spelt out as well. */
const NEEDS_SPELLING = /_(?=x[\da-fA-F]{1,4}_)|[^\t\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function escapeText(text: string): string {
  const spell = (sign: string): string => `_x${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return escapeXml(text.replace(NEEDS_SPELLING, spell));
}

/** A for 0, Z for 25, AA for 26. */
function letterOf(index: number): string {
  return (index >= 26 ? letterOf(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}

/** A long heading wraps, and a short one leaves room for the button of its filter. */
function widthOf({ heading, length }: Column): number {
  return Math.min(Math.max(length + 3, Math.min(heading.length + 5, 26)), 60);
}

/** In points. */
const LINE = 15;
const MOST_LINES = 8;

/** A guess. Left to themselves, LibreOffice gives a row one line, and Excel a whole screen if its text is long. */
function linesOf(row: Row, widths: readonly number[]): number {
  let most = 1;
  for (const [index, width] of widths.entries()) {
    const cell = row[index];
    if (typeof cell !== 'string') continue;
    const paragraphs = cell.split('\n', MOST_LINES);
    most = Math.max(
      most,
      paragraphs.reduce((sum, { length }) => sum + (Math.ceil(length / (width - 3)) || 1), 0),
    );
  }
  return Math.min(most, MOST_LINES);
}

function workbookXml(sheets: readonly Sheet[]): string {
  const list = sheets.map(
    ({ name }, index) => `<sheet name="${escapeText(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  );
  const ranges = sheets.flatMap(({ name, places, rowCount }, index) => {
    const sheet = escapeText(`'${name.replaceAll("'", "''")}'!`);
    const all = `$A$1:$${letterOf(places.length - 1)}$${rowCount + 1}`;
    return [
      `<definedName name="_xlnm._FilterDatabase" localSheetId="${index}" hidden="1">${sheet}${all}</definedName>`,
      `<definedName name="_xlnm.Print_Titles" localSheetId="${index}">${sheet}$A:$A,${sheet}$1:$1</definedName>`,
    ];
  });
  return (
    `${DECLARATION}<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews>` +
    `<sheets>${list.join('')}</sheets><definedNames>${ranges.join('')}</definedNames></workbook>`
  );
}

/** A file of the workbook. */
type Part = readonly [kind: string, path: string];

function relationsXml(parts: readonly Part[]): string {
  const list = parts.map(
    ([kind, path], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${kind}" Target="${path}"/>`,
  );
  return `${DECLARATION}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${list.join('')}</Relationships>`;
}

function contentTypesXml(parts: readonly Part[]): string {
  const family = 'application/vnd.openxmlformats';
  const list = parts.map(
    ([kind, path]) =>
      `<Override PartName="/xl/${path}" ContentType="${family}-officedocument.spreadsheetml.${kind}+xml"/>`,
  );
  return (
    `${DECLARATION}<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
    `<Default Extension="rels" ContentType="${family}-package.relationships+xml"/>` +
    `<Default Extension="xml" ContentType="application/xml"/>${list.join('')}</Types>`
  );
}
