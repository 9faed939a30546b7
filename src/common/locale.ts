import { readFileSync } from 'node:fs';

/** Words of the author's: the same in every language, or one for each, as in `{ en: 'Name', de: 'Name' }`. */
export type Text = string | Readonly<Record<string, string>>;
export type Catalogue = Readonly<Record<string, string>>;

/** One language: its words, and how it writes numbers and dates. */
export interface Locale {
  readonly language: string;
  /** What the language calls itself. */
  readonly name: string;
  readonly dir: 'ltr' | 'rtl';
  /** The tag to give to `Intl`. */
  readonly tag: string;
  has(key: string): boolean;
  /** A message from the catalogue, with its `{{blanks}}` filled in. */
  say(key: string, blanks?: Readonly<Record<string, string | number>>): string;
  /** The author's words in this language, or else in the first one given. */
  text(text: Text): string;
  number(value: number): string;
  /** The day of an ISO date or time, in words. */
  date(iso: string): string;
}

function readCatalogue(language: string): Catalogue {
  return JSON.parse(readFileSync(new URL(`../../views/messages/${language}.json`, import.meta.url), 'utf8'));
}

export const catalogues: Readonly<Record<string, Catalogue>> & { en: Catalogue } = {
  en: readCatalogue('en'),
  de: readCatalogue('de'),
};

const BLANK = /\{\{\s*([\w-]+)\s*\}\}/g;
const RIGHT_TO_LEFT = new Set(['Adlm', 'Arab', 'Hebr', 'Nkoo', 'Rohg', 'Syrc', 'Thaa']);

/** A blank for which `fill` has nothing stays as it stands. */
export function fillBlanks(text: string, fill: (name: string) => string | undefined): string {
  return text.includes('{{') ? text.replace(BLANK, (blank, name: string) => fill(name) ?? blank) : text;
}

export function versionsOf(text: Text): string[] {
  return typeof text === 'string' ? [text] : Object.values(text);
}

export function blanksIn(text: Text): string[] {
  return versionsOf(text).flatMap((version) => [...version.matchAll(BLANK)].map(([, name = '']) => name));
}

/** The language without its script and region: `pt` for `pt-BR`. */
export function baseOf(language: string): string {
  return new Intl.Locale(language).maximize().language;
}

export function createLocale(language: string, overrides: Catalogue = {}): Locale {
  const { language: base, script = '' } = new Intl.Locale(language).maximize();
  const messages = new Map(Object.entries({ ...catalogues.en, ...catalogues[base], ...overrides }));
  // The date boxes ask for the day first, so plain English shows it first too.
  const tag = language === 'en' ? 'en-GB' : language;
  // Four digits stay together, as a year must.
  const numbers = new Intl.NumberFormat(tag, { maximumFractionDigits: 20, useGrouping: 'min2' });
  const dates = new Intl.DateTimeFormat(tag, { dateStyle: 'long', calendar: 'gregory' });
  return {
    language,
    name: new Intl.DisplayNames(language, { type: 'language' }).of(language) ?? language,
    tag,
    dir: RIGHT_TO_LEFT.has(script) ? 'rtl' : 'ltr',
    has: (key) => messages.has(key),
    say: (key, blanks) => fillBlanks(messages.get(key) ?? key, (name) => String(blanks?.[name] ?? '')),
    text: (text) => (typeof text === 'string' ? text : (text[language] ?? text[base] ?? Object.values(text)[0] ?? '')),
    number: (value) => numbers.format(value),
    date: (iso) => dates.format(new Date(iso.includes('T') ? iso : `${iso}T12:00`)),
  };
}

export const english: Locale = createLocale('en');
