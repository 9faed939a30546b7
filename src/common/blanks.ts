// The `{{blanks}}` in messages and in an author's texts.

import type { Locale, Text } from './locale.ts';

/** A name, and perhaps the parts of what it names, as in `{{address.postcode}}`. */
const BLANK = /\{\{\s*([\w-]+(?:\.[\w-]+)*)\s*\}\}/g;

/** A blank for which `fill` has nothing stays as it stands. */
export function fillBlanks(text: string, fill: (name: string) => string | undefined): string {
  return text.includes('{{') ? text.replace(BLANK, (blank, name: string) => fill(name) ?? blank) : text;
}

/** For where no one person's answers are at hand, as in a heading over everyone's: each blank becomes `…`. */
export function withoutAnswers(text: Text, locale: Locale): string {
  return fillBlanks(locale.text(text), () => '…');
}

export function versionsOf(text: Text): string[] {
  return typeof text === 'string' ? [text] : Object.values(text);
}

export function blanksIn(text: Text): string[] {
  return versionsOf(text).flatMap((version) => [...version.matchAll(BLANK)].map(([, name = '']) => name));
}
