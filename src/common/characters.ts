// What Unicode lets people type in more than one way, or without seeing it.

const UNSEEN = /\p{Default_Ignorable_Code_Point}/gu;
const NOTHING_TO_SEE = /^[\s\p{Cc}\p{Cf}\u2800]*$/u;
const RIGHT_TO_LEFT_LETTER = /(?=\p{L})[\p{sc=Hebr}\p{sc=Arab}\p{sc=Syrc}\p{sc=Thaa}\p{sc=Nkoo}\p{sc=Adlm}]/u;

/** The places in which an invisible character changes what is seen. */
const AT_WORK = [
  // Joiners and selectors shape emoji, and the letters of many scripts.
  /(?<=[^\p{ASCII}\p{sc=Latn}\p{Z}\p{DI}])(?:[\p{Join_Control}\p{VS}\u180e\u{e0020}-\u{e007f}]|\u034f)+/u,
  // Inside any word, a joiner makes or breaks a ligature.
  /(?<=\p{L})(?<!\p{DI})\p{Join_Control}(?=\p{L})(?!\p{DI})/u,
  // A digit on a key cap is an emoji too.
  /(?<=[\d#*])\ufe0f(?=\u20e3)/u,
  // These scripts have no other space between words.
  /(?<=[\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}])\u200b(?=\p{L})(?!\p{DI})/u,
]
  .map(({ source }) => source)
  .join('|');
const STRAY = new RegExp(`(?=\\p{DI})(?:(${AT_WORK})|.)`, 'gu');
const STRAY_IN_RIGHT_TO_LEFT = new RegExp(`(?=\\p{DI})(?:(${AT_WORK}|\\p{Bidi_Control})|.)`, 'gu');

/** The text without the invisible characters that pasting brings along. Those that shape it stay. */
export function withoutStrays(text: string): string {
  if (NOTHING_TO_SEE.test(text)) return '';
  if (text.search(UNSEEN) < 0) return text;
  return text.replace(RIGHT_TO_LEFT_LETTER.test(text) ? STRAY_IN_RIGHT_TO_LEFT : STRAY, '$1');
}

/** The text with each accent and its letter as one character. Sorting a pile of accents would take quadratic time. */
export function composed(text: string): string {
  return /\p{M}{31}/u.test(text) ? text : text.normalize('NFC');
}

/** Ligatures, and the full-width and half-width forms of East Asian keyboards. NFKC as a whole would make 452 of 45². */
const OTHER_WIDTHS = /[\ufb00-\ufb06\uff01-\uffee]+/g;

/** The text with nothing invisible, accents composed, and a plain keyboard's apostrophes, quotes, hyphens and spaces. */
export function withPlainSigns(text: string): string {
  const visible = text.replace(UNSEEN, '').replace(OTHER_WIDTHS, (signs) => signs.normalize('NFKC'));
  return composed(visible)
    .replace(/[‘’‛ʼ´′]/g, "'")
    .replace(/[“”„‟″]/g, '"')
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/[^\P{Zs} ]/gu, ' ')
    .trim();
}

const digitValues = new Map<string, string>();

/** Unicode lays out every set of digits from 0 to 9 in a row, and some sets back to back. */
function valueOfDigit(digit: string): string {
  const known = digitValues.get(digit);
  if (known) return known;
  const code = digit.codePointAt(0) ?? 0;
  let first = code;
  while (/\p{Nd}/u.test(String.fromCodePoint(first - 1))) first -= 1;
  const value = String((code - first) % 10);
  digitValues.set(digit, value);
  return value;
}

/** The text with plain signs, and 0 to 9 for the digits of every script. */
export function plainSpelling(text: string): string {
  return withPlainSigns(text).replace(/[^\P{Nd}0-9]/gu, valueOfDigit);
}

/** Keeps the words around a quoted text from reordering it, as Hebrew would a phone number, and it from reordering them. */
export function isolate(text: string, around: 'ltr' | 'rtl'): string {
  const mayMix = around === 'rtl' || RIGHT_TO_LEFT_LETTER.test(text);
  return text && mayMix ? `\u2068${text}\u2069` : text;
}
