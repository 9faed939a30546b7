import { isDate } from '../../fields/date.ts';

// A spreadsheet guesses the type of each cell of a CSV file, quoted or not, by the habits of its user's country.

/** In English and German, short or in full. */
const MONTHS = [
  'jan(?:uary?)?|feb(?:ruary?)?|mar(?:ch)?|märz?|apr(?:il)?|ma[iy]|jun[ei]?|jul[iy]?',
  'aug(?:ust)?|sep(?:t|tember)?|o[ck]t(?:ober)?|nov(?:ember)?|de[cz](?:ember)?',
];
const MONTH = `(?:${MONTHS.join('|')})\\.?`;
const TIME = '\\d+(?::\\d*){1,2}(?:[.,]\\d+)?(?: ?[ap]m?)?';
const DATE = '\\d{1,4} ?[-/.] ?\\d{1,2}(?: ?[-/.] ?\\d{1,4})?\\.?|\\d{1,2}[-/.]\\d{4}';
const NUMBER = "[.,]?\\d[\\d.,'’]*(?:e[+-]?\\d+)?|\\d{1,3}(?:\\s\\d{3})+(?:[.,]\\d+)?";
const UNIT = '(?:[%\\p{Sc}]\\s?)?';

const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/;
const LONG_NUMBER = /^\d{12,}$/;
/** Whole cells that are read as something else than text. */
const VALUES = Object.values({
  number: `\\(?${UNIT}(?:${NUMBER})\\s?${UNIT}\\)?`,
  fraction: '(?:\\d+ )?\\d+/\\d+',
  date: `(?:${DATE})(?:[ t]${TIME})?`,
  dateInWords: `\\d{1,4}[-/. ]*${MONTH}(?:[-/, ]*\\d{2,4})?|${MONTH}[-/ ]*\\d{1,4}(?:[-/, ]+\\d{2,4})?`,
  time: `${TIME}|\\d{1,2} ?[ap]m`,
  truth: 'true|false|wahr|falsch',
  error: '#(?:n/a|name\\?|[a-z/0]+!)',
}).map((pattern) => new RegExp(`^(?:${pattern})$`, 'iu'));
const LONGEST_VALUE = 64;

/** The text, behind an apostrophe if a spreadsheet would run it, or read it as a value that is spelt otherwise. */
export function asText(text: string): string {
  // With its own apostrophes set aside, so that `'=1` and `=1` do not become the same cell.
  return isMisread(text.replace(/^'+/, '')) ? `'${text}` : text;
}

function isMisread(text: string): boolean {
  if (FORMULA.test(text) || LONG_NUMBER.test(text)) return true;
  const looksLikeValue = text.length <= LONGEST_VALUE && VALUES.some((value) => value.test(text.trim()));
  const isReadRightly = /^(0|[1-9]\d*)$/.test(text) || isDate(text);
  return looksLikeValue && !isReadRightly;
}
