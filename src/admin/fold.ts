import { domainToUnicode } from 'node:url';
import { plainSpelling } from '../common/characters.ts';

// When two spellings count as the same. Each function is applied alike to what is looked for and to what is stored.

const ASCII = /^[ -~]*$/;
const OTHER_APOSTROPHES = /[`ʹʻ]/g;

/** Letters that Unicode does not take apart into a plain letter and an accent. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  æ: 'ae',
  ð: 'd',
  đ: 'd',
  ə: 'e',
  ħ: 'h',
  ı: 'i',
  ł: 'l',
  ŋ: 'n',
  ø: 'o',
  œ: 'oe',
  ß: 'ss',
  ŧ: 't',
  þ: 'th',
  ς: 'σ',
};
const SPECIAL_LETTERS = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g');

/** Without what depends on the keyboard: case, spacing, the shape of apostrophes and dashes, the script of digits. */
function evenOut(text: string): string {
  const plain = ASCII.test(text) ? text : plainSpelling(text);
  return plain.toLowerCase().replace(OTHER_APOSTROPHES, "'").replace(/\s+/g, ' ').trim();
}

/** For a search, which should rather find too much: accents and apostrophes go too. */
export function fold(text: string): string {
  const even = evenOut(text).replaceAll("'", '');
  if (ASCII.test(even)) return even;
  return even
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{M}/gu, '')
    .replace(SPECIAL_LETTERS, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .trim();
}

/** For telling one person from another. Accents stay, as `rené@` and `rene@` are two mailboxes. */
export function exactForm(text: string): string {
  const even = evenOut(text);
  if (isAddress(even)) return withReadableDomain(even);
  const digits = even.replace(/[ ()-]/g, '');
  return /^\+?\d{7,}$/.test(digits) && !even.startsWith('-') ? digits : even;
}

const LONGEST_ADDRESS = 320;
const AROUND_AN_ADDRESS = /[\s<>()[\],;:"“”„«»、。「」]+/;

export function isAddress(text: string): boolean {
  return text.length <= LONGEST_ADDRESS && /^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/.test(text);
}

/** The e-mail addresses in a text, in their exact form and without the punctuation around them. */
export function addressesIn(text: string): string[] {
  if (!/[@＠]/.test(text)) return [];
  return evenOut(text)
    .split(AROUND_AN_ADDRESS)
    .filter((word) => word.length <= LONGEST_ADDRESS)
    .map((word) => word.replace(/[.!?]+$/, '').replace(/^'(.*)'$/, '$1'))
    .filter(isAddress)
    .map(withReadableDomain);
}

/** A browser may have sent an international domain in its ASCII form. */
function withReadableDomain(address: string): string {
  return address.replace(/(?<=@).*xn--.*/, (domain) => domainToUnicode(domain) || domain);
}

/** The digits of each number in a folded text that is long enough for a phone number, however it is grouped. */
export function longNumbersIn(folded: string): string[] {
  const numbers = folded.match(/\d[\d ()./-]*/g) ?? [];
  return numbers.map((number) => number.replace(/\D/g, '')).filter((digits) => digits.length >= 7);
}
