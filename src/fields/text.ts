import { z } from 'zod';
import { plainSpelling, withPlainSigns } from '../common/characters.ts';
import { limits } from '../common/limits.ts';
import { countCharacters } from '../common/text.ts';
import { type Field, type FieldType, type Result, refuse, textOf } from './field.ts';
import { matchesPattern, toRegExp } from './pattern.ts';
import { plainText } from './value.ts';

const notPattern = 'must be a regular expression';
const settings = {
  autocomplete: z.string().optional(),
  minLength: z.int().min(0).optional(),
  maxLength: z.int().min(1).optional(),
  pattern: z.union([z.string().refine(compiles, notPattern), z.instanceof(RegExp)], notPattern).optional(),
};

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
  if (pattern && !matchesPattern(text, pattern)) return refuse('pattern');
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

const LOCAL_PART = /^[^\s@<>(),;:"\\[\].]+$/u;
const DOMAIN_LABEL = /^(?!-)[\p{L}\p{M}\p{N}-]+(?<!-)$/u;
const PHONE = /^\(?\+?[\d\s()./\p{Pd}]+(?:(?:x|ext\.?|#) ?\d+)?$/iu;

export function isEmailAddress(text: string): boolean {
  if (text.length > 254) return false;
  const [, local, domain] = /^([^@]+)@([^@]+\.[^@.]{2,})$/.exec(text) ?? [];
  if (!local || !domain) return false;
  return (
    local.split('.').every((part) => LOCAL_PART.test(part)) &&
    domain.split('.').every((label) => DOMAIN_LABEL.test(label))
  );
}

function isWebAddress(address: string): boolean {
  const [, authority] = /^https?:\/\/([^\s/\\?#]+)(?:[/\\?#]\S*)?$/i.exec(address) ?? [];
  // What stands before an @ would count as a user's name: this is an e-mail address, or it holds a password.
  if (!authority || authority.includes('@') || !URL.canParse(address)) return false;
  const { hostname } = new URL(address);
  // `URL` makes an IP address of any number, a phone number too.
  if (/^[\d.]+$/.test(hostname)) return authority.startsWith(hostname);
  return /\w\.\w|^\[/.test(hostname);
}

export const text = textType('text', { attributes: { type: 'text', dir: 'auto' } });

export const textarea = textType('textarea', {
  template: 'textarea',
  attributes: { dir: 'auto' },
  tidy: (typed) => typed,
});

export const email = textType('email', {
  // With type="email", Chromium rewrites the domain, and sends straße.example as strasse.example.
  attributes: {
    type: 'text',
    inputmode: 'email',
    autocomplete: 'email',
    autocapitalize: 'none',
    autocorrect: 'off',
    spellcheck: 'false',
    dir: 'ltr',
  },
  tidy: (address) => withPlainSigns(oneLine(address)),
  accepts: isEmailAddress,
});

export const tel = textType('tel', {
  attributes: { type: 'tel', autocomplete: 'tel', dir: 'ltr' },
  tidy: (number) => plainSpelling(oneLine(number)),
  accepts: (number) => number.length <= 40 && PHONE.test(number) && number.replace(/\D/g, '').length >= 3,
});

export const url = textType('url', {
  attributes: { type: 'url', spellcheck: 'false', dir: 'ltr' },
  tidy: (address) => (/^[a-z][a-z\d+-]*:(?!\d)/i.test(address) ? address : `https://${address}`),
  accepts: isWebAddress,
});
