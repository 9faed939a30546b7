// Limits on the length of a text. `views/assets/counter.js` counts in the same way.

import { limits } from '../common/limits.ts';
import { countCharacters } from '../common/text.ts';
import type { Field, Problem } from './field.ts';

/** Counting characters is slow, so an error gives no count for a text that is this far over its limit. */
const FAR_OVER = 5000;

const countWords = (text: string): number => text.match(/\S+/g)?.length ?? 0;

export function problemWithLength(text: string, field: Field): Problem | undefined {
  const { minLength, maxLength, minWords, maxWords } = field;
  if (text.length > limits.value) return { code: 'maxLength', limit: Math.min(maxLength ?? Infinity, limits.value) };
  if (maxLength && text.length > maxLength) {
    const length = countCharacters(text, maxLength + FAR_OVER);
    if (length === maxLength + FAR_OVER) return { code: 'maxLength', limit: maxLength };
    if (length > maxLength) return { code: 'maxLength', limit: maxLength, length };
  }
  if (minLength) {
    const length = countCharacters(text, minLength);
    if (length < minLength) return { code: 'minLength', limit: minLength, length };
  }
  const words = minWords || maxWords ? countWords(text) : 0;
  if (maxWords && words > maxWords) return { code: 'maxWords', limit: maxWords, length: words };
  if (minWords && words < minWords) return { code: 'minWords', limit: minWords, length: words };
  return undefined;
}
