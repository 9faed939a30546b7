import { z } from 'zod';
import type { Locale } from '../common/locale.ts';
import { type FieldType, outside, refuse, textOf } from './field.ts';
import { plainText } from './value.ts';

interface Notation {
  readonly pattern: RegExp;
  readonly digits: readonly string[];
  readonly ungrouped: Intl.NumberFormat;
}

const notations = new WeakMap<Locale, Notation>();

function notationOf(locale: Locale): Notation {
  const known = notations.get(locale);
  if (known) return known;
  const ungrouped = new Intl.NumberFormat(locale.tag, { useGrouping: false, maximumFractionDigits: 20 });
  const parts = new Intl.NumberFormat(locale.tag).formatToParts(1234567.5);
  const sign = (type: string): string => parts.find((part) => part.type === type)?.value ?? '';
  // India groups by two above the thousands.
  const middle = parts.filter((part) => part.type === 'integer')[1]?.value.length === 2 ? '{2,3}' : '{3}';
  const group = `[${sign('group')} '’]`;
  const whole = `\\d*|[1-9]\\d{0,2}(?:${group}\\d${middle})*${group}\\d{3}`;
  const notation = {
    pattern: new RegExp(`^([+-]?)(${whole})(?:[${sign('decimal')}](\\d*))?$`),
    digits: Array.from({ length: 10 }, (_, digit) => ungrouped.format(digit)),
    ungrouped,
  };
  notations.set(locale, notation);
  return notation;
}

/** The text with 0 to 9 in place of full-width digits and the language's own. */
export function withPlainDigits(text: string, locale: Locale): string {
  const { digits } = notationOf(locale);
  return text
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/\p{Nd}/gu, (digit) => (digits.includes(digit) ? String(digits.indexOf(digit)) : digit));
}

/** A group separator counts only between full groups, so `5,99` in English is an error and not 599. */
function parseNumber(text: string, locale: Locale): number | undefined {
  if (text.length > 60) return undefined;
  const plain = withPlainDigits(text, locale).replace(/^[−–]/, '-');
  const [, sign, grouped = '', fraction = ''] = notationOf(locale).pattern.exec(plain) ?? [];
  const whole = grouped.replace(/\D/g, '');
  if (!whole && !fraction) return undefined;
  const wouldBeRounded = `${whole}${fraction.replace(/0+$/, '')}`.replace(/^0+/, '').length > 15;
  return wouldBeRounded ? undefined : Number(`${sign}${whole}.${fraction}`) || 0;
}

export const number: FieldType<number> = {
  name: 'number',
  template: 'number',
  settings: {
    autocomplete: z.string().optional(),
    min: z.number().optional(),
    max: z.number().optional(),
    integer: z.boolean().optional(),
  },
  read(typed, field, locale) {
    const text = textOf(typed, field.name);
    if (!text) return undefined;
    const value = parseNumber(text, locale);
    return value === undefined ? refuse('invalid', field.integer ? 42 : 12.5) : { value };
  },
  check(stored, field) {
    // Text such as "1.234", from a time when this was a text field, means different numbers to different people.
    const value = typeof stored === 'string' && /^-?\d{1,15}(\.\d\d?)?$/.test(stored) ? Number(stored) : stored;
    if (typeof value !== 'number') return refuse('invalid', field.integer ? 42 : 12.5);
    if (field.integer && !Number.isInteger(value)) return refuse('integer');
    return outside<number | string>(value, field.min, field.max) ?? { value };
  },
  write: (value, field, locale) => ({
    [field.name]: [typeof value === 'number' ? notationOf(locale).ungrouped.format(value) : plainText(value)],
  }),
  show: (value, _field, locale) => (typeof value === 'number' ? locale.number(value) : plainText(value)),
};
