import { withoutStrays } from './characters.ts';

const LINE_BREAKS = /\r\n?|[\v\f]/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the separators that programs use as white space
const SEPARATORS = /[\x1c-\x1f]/g;
const NOT_IN_XML = /[^\t\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Text that XML 1.0 can hold, with LF for every line break. */
export function storable(text: string): string {
  return text.replace(LINE_BREAKS, '\n').replace(SEPARATORS, ' ').replace(NOT_IN_XML, '');
}

/** What happens to typed text once, on entry. From then on it round-trips exactly. */
export function normalise(text: string): string {
  return withoutStrays(storable(text)).trim();
}

const graphemes = new Intl.Segmenter();

/** Counts characters as a person does (an emoji or an accented letter is one), and stops at `enough`. */
export function countCharacters(text: string, enough: number): number {
  let count = 0;
  let rest = text;
  // The segmenter copies its whole input for each character, so a long text goes in by pieces.
  while (rest && count < enough) {
    const piece = [...graphemes.segment(rest.slice(0, 512))];
    const mayBeCut = rest.length > 512 && piece.length > 2 ? piece.at(-2) : undefined;
    count += mayBeCut ? piece.length - 2 : piece.length;
    rest = rest.slice(mayBeCut?.index ?? 512);
  }
  return Math.min(count, enough);
}

/** Spells out control and direction characters, so that the text cannot steer a terminal or forge a log line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}

/** An ISO time to the minute, as tables show it. */
export function shortTime(iso: string | undefined): string {
  return iso ? `${iso.slice(0, 10)} ${iso.slice(11, 16)}` : '';
}

/** One line of JSON Lines. JSON leaves two separators as they are at which some readers, Node 24 too, end a line. */
export function jsonLine(value: unknown): string {
  return `${JSON.stringify(value).replace(/[\u2028\u2029]/g, printable)}\n`;
}

/** A copy to keep for long. A piece that is cut from a text keeps the whole of that text in memory. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}
