import { z } from 'zod';
import { limits } from '../common/limits.ts';
import { countCharacters } from '../common/text.ts';
import { type Field, type FieldType, type Result, refuse, textOf } from './field.ts';
import { plainText } from './value.ts';

const notPattern = 'must be a regular expression';
const settings = {
  autocomplete: z.string().optional(),
  minLength: z.int().min(0).optional(),
  maxLength: z.int().min(1).optional(),
  pattern: z.union([z.string().refine(compiles, notPattern), z.instanceof(RegExp)], notPattern).optional(),
};

/** A pattern given as text must match the whole answer, as in HTML. */
function toRegExp(pattern: string | RegExp): RegExp {
  return typeof pattern === 'string' ? new RegExp(`^(?:${pattern})$`, 'u') : pattern;
}

function compiles(pattern: string): boolean {
  try {
    return Boolean(toRegExp(pattern));
  } catch {
    return false;
  }
}

function checkLimits(text: string, { minLength, maxLength, pattern }: Field): Result<string> {
  if (text.length > limits.value) return refuse('maxLength', Math.min(maxLength ?? Infinity, limits.value));
  if (maxLength && text.length > maxLength && countCharacters(text, maxLength + 1) > maxLength) {
    return refuse('maxLength', maxLength);
  }
  if (minLength && countCharacters(text, minLength) < minLength) return refuse('minLength', minLength);
  // Unlike `test`, `search` keeps no state in a pattern with the g flag.
  if (pattern && text.search(toRegExp(pattern)) < 0) return refuse('pattern');
  return { value: text };
}

interface Variant {
  readonly template?: string;
  readonly attributes?: Record<string, string>;
  tidy?(text: string): string;
  accepts?(text: string): boolean;
}

const oneLine = (text: string): string => text.replace(/\n+/g, ' ');

function textType(
  name: string,
  { template = 'input', attributes, tidy = oneLine, accepts }: Variant,
): FieldType<string> {
  return {
    name,
    template,
    attributes,
    settings,
    read(typed, field) {
      const text = textOf(typed, field.name);
      return text ? { value: tidy(text) } : undefined;
    },
    check(value, field) {
      if (typeof value !== 'string' && typeof value !== 'number') return refuse('invalid');
      const text = String(value);
      return !accepts || accepts(text) ? checkLimits(text, field) : refuse('invalid');
    },
    write: (value, field) => ({ [field.name]: [plainText(value)] }),
    show: plainText,
  };
}

/** Contacts apps wrap what they copy in invisible direction marks, and East Asian keyboards type full-width signs. */
const plain = (text: string): string =>
  oneLine(text)
    .replace(/\p{Cf}/gu, '')
    .normalize('NFKC')
    .trim();

const EMAIL = /^[^\s@<>(),;:"\\[\]]+@(?:[\p{L}\p{M}\p{N}-]+\.)+[\p{L}\p{M}\p{N}-]{2,}$/u;
const PHONE = /^\(?\+?[\d\s()./\p{Pd}]+(?:(?:x|ext\.?|#) ?\d+)?$/iu;

export function isEmailAddress(text: string): boolean {
  return text.length <= 254 && EMAIL.test(text) && !text.includes('..');
}

export const text = textType('text', { attributes: { type: 'text' } });

export const textarea = textType('textarea', { template: 'textarea', tidy: (typed) => typed });

export const email = textType('email', {
  attributes: { type: 'email', autocomplete: 'email', spellcheck: 'false' },
  tidy: plain,
  accepts: isEmailAddress,
});

export const tel = textType('tel', {
  attributes: { type: 'tel', autocomplete: 'tel' },
  tidy: plain,
  accepts: (number) => number.length <= 40 && PHONE.test(number) && number.replace(/\D/g, '').length >= 3,
});

export const url = textType('url', {
  attributes: { type: 'url', spellcheck: 'false' },
  tidy: (address) => (/^[a-z][a-z\d+-]*:(?!\d)/i.test(address) ? address : `https://${address}`),
  accepts: (address) =>
    /^https?:\/\/\S+$/i.test(address) && URL.canParse(address) && /\w\.\w|^\[/.test(new URL(address).hostname),
});
