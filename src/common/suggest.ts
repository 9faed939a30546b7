import { distance } from 'fastest-levenshtein';

/** The end of a message about an unknown word: the nearest known one, or else all of them if they are few. */
export function suggest(word: string, known: Iterable<string>): string {
  const choices = [...known];
  const away = (choice: string): number => distance(word.toLowerCase(), choice.toLowerCase());
  const [nearest] = choices.toSorted((a, b) => away(a) - away(b));
  if (nearest === undefined) return '';
  if (away(nearest) <= Math.max(2, word.length / 3)) return ` Did you mean "${nearest}"?`;
  return choices.length <= 20 ? ` Use one of: ${choices.join(', ')}.` : '';
}
