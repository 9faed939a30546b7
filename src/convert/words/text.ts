import type { Text } from '../../common/locale.ts';
import { isRecord } from '../../common/mistakes.ts';
import { LANGUAGE_TAG } from '../../wizard/shapes.ts';

/** A text of the original, which may have a version for each language. Nothing if it is blank. */
export function toText(given: unknown): Text | undefined {
  if (typeof given === 'string' || typeof given === 'number') return String(given).trim() || undefined;
  const versions = Object.entries(isRecord(given) ? given : {}).filter(
    ([language, version]) => LANGUAGE_TAG.test(language) && typeof version === 'string' && version.trim(),
  );
  return versions.length > 0 ? (Object.fromEntries(versions) as Text) : undefined;
}

/** Changes each version of a text. Nothing if that leaves it blank. */
export function mapText(given: unknown, change: (version: string, language: string) => string): Text | undefined {
  const text = toText(given);
  if (typeof text !== 'object') return text && toText(change(text, ''));
  return toText(Object.fromEntries(Object.entries(text).map(([tag, version]) => [tag, change(version, tag)])));
}

/** A text's version in one language, or else in its first. */
export function versionIn(text: Text | undefined, language: string): string {
  return typeof text === 'object' ? (text[language] ?? Object.values(text)[0] ?? '') : (text ?? '');
}

/** Makes one text of several, language by language. */
export function combine(
  texts: readonly (Text | undefined)[],
  make: (...versions: string[]) => string,
): Text | undefined {
  const inLanguage = (language: string): string => make(...texts.map((text) => versionIn(text, language)));
  const languages = texts.flatMap((text) => (typeof text === 'object' ? Object.keys(text) : []));
  return toText(
    languages.length > 0 ? Object.fromEntries(languages.map((tag) => [tag, inLanguage(tag)])) : inLanguage(''),
  );
}

export function paragraphs(...texts: (Text | undefined)[]): Text | undefined {
  return combine(texts, (...versions) => versions.filter(Boolean).join('\n\n'));
}

/** Whether two texts differ only in case and punctuation. */
export function readAlike(a: Text | undefined, b: Text | undefined): boolean {
  const letters = (text: Text | undefined): string =>
    versionIn(text, 'en')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]/gu, '');
  return letters(a) === letters(b);
}
