// The line under a text box that tells its limit, and what `counter.js` needs to keep it up to date.

import type { Locale } from '../../common/locale.ts';
import type { Field } from '../../fields/field.ts';

export interface Counter {
  /** The limits in words, for a page without the script. */
  readonly text: string;
  /** JSON for the script. */
  readonly rules: string;
}

export function counterOf({ type, minWords, maxWords, maxLength }: Field, locale: Locale): Counter | undefined {
  const maxCharacters = type.template === 'textarea' ? maxLength : undefined;
  if (!minWords && !maxWords && !maxCharacters) return undefined;
  const limits = [
    { unit: 'words', side: 'min', limit: minWords, within: undefined, beyond: 'counter.words.short' },
    { unit: 'words', side: 'max', limit: maxWords, within: 'counter.words.left', beyond: 'counter.words.over' },
    {
      unit: 'characters',
      side: 'max',
      limit: maxCharacters,
      within: 'counter.characters.left',
      beyond: 'counter.characters.over',
    },
  ].filter(({ limit }) => limit);
  const sentences = limits.map(({ unit, side, limit = 0 }) =>
    locale.say(`counter.${unit}.${side}`, { limit: locale.number(limit), count: limit }),
  );
  const rules = limits.map(({ unit, side, limit, within, beyond }) => ({
    unit,
    side,
    limit,
    within: within && locale.plurals(within),
    beyond: locale.plurals(beyond),
  }));
  return { text: sentences.join(' '), rules: JSON.stringify(rules) };
}
