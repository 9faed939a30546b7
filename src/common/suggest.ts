import { levenshtein } from './libraries.ts';

/** The end of a message about an unknown word: the known one that it is a slip for, or else all of them if they are few. */
export function suggest(word: string, known: Iterable<string>): string {
  const choices = [...known];
  const [nearest] = choices
    .map((choice) => ({ choice, slips: slipsBetween(word.toLowerCase(), choice.toLowerCase()) }))
    .filter(({ choice, slips }) => slips <= Math.max(word.length, choice.length) / 3)
    .sort((a, b) => a.slips - b.slips);
  if (nearest) return ` Did you mean "${nearest.choice}"?`;
  return choices.length > 0 && choices.length <= 20 ? ` Use one of: ${choices.join(', ')}.` : '';
}

/** Two letters that changed places are two edits, but one slip. */
function slipsBetween(a: string, b: string): number {
  const edits = levenshtein().distance(a, b);
  const letters = (word: string): string => [...word].sort().join('');
  return edits === 2 && letters(a) === letters(b) ? 1 : edits;
}
