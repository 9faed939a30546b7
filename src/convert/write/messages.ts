import type { Text } from '../../common/locale.ts';
import type { ProblemCode } from '../../fields/field.ts';
import type { Question } from '../read/questions.ts';
import type { Report } from '../report.ts';
import { toPlainText } from '../words/markdown.ts';
import { mapText, toText, versionIn } from '../words/text.ts';
import type { Written } from './conversion.ts';

/** Their names for each of our problems, which are mostly Joi's. The first that has a message wins. */
const CODES: Partial<Record<ProblemCode, string>> = {
  required: 'string.empty any.required number.empty any.empty dayMonthYear array.required any.only',
  invalid: 'string.email string.uri number.base date.base date.format nonNumeric string.base any.only',
  minLength: 'string.min string.length',
  maxLength: 'string.max string.length',
  maxWords: 'string.maxWords',
  pattern: 'string.pattern.base string.regex.base',
  min: 'number.min date.min array.min array.length',
  max: 'number.max date.max array.max array.length',
  integer: 'number.integer number.precision',
  decimals: 'number.precision',
  minFiles: 'array.min array.length',
  maxFiles: 'array.max array.length',
  exclusive: 'any.invalid',
};
const KNOWN = new Set(Object.values(CODES).join(' ').split(' '));

/** The author's own error messages, for the problems that this field can have. */
export function messagesOf({ part, place, type }: Question, field: Written, report: Report): Written | undefined {
  const options = part.part('options');
  const given = options.part('customValidationMessages');
  const forAll = options.get('customValidationMessage');
  const unknown = given.keys().filter((code) => !KNOWN.has(code));
  if (unknown.length > 0) report.note(place, `built-in messages take the place of those for ${unknown.join(', ')}.`);
  given.skip(...given.keys());

  const canHappen = (code: string): boolean => {
    if (code === 'required') return !field.optional;
    if (code === 'invalid') return ['email', 'tel', 'url', 'number', 'date', 'month', 'time'].includes(type);
    return code === 'exclusive' ? options.has('finalValue') : field[code] !== undefined;
  };
  const messages = Object.entries(CODES).flatMap(([code, theirs]) => {
    // A phone number that fails our own check would have failed their pattern.
    const names = `${theirs} ${code === 'invalid' ? CODES.pattern : ''}`.trim().split(' ');
    const found = names.map((name) => given.get(name)).find(Boolean) ?? forAll;
    const message =
      canHappen(code) && filledIn(found, toText(part.get('shortDescription') ?? part.get('title')), field[code]);
    return message ? [[code, message]] : [];
  });
  return messages.length > 0 ? Object.fromEntries(messages) : undefined;
}

/** Nothing if the message has a blank that cannot be filled in once and for all. */
function filledIn(message: unknown, label: Text | undefined, limit: unknown): Text | undefined {
  return mapText(message, (version, language) => {
    const filled = toPlainText(version)
      .replace(/\{\{?\s*#(label|title)\s*\}\}?/g, () => toPlainText(versionIn(label, language)))
      .replace(/\{\{?\s*#limit\s*\}\}?/g, (blank) => (typeof limit === 'number' ? String(limit) : blank));
    return /\{[{#]/.test(filled) ? '' : filled;
  });
}
