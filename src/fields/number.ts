import { z } from 'zod';
import { type FieldType, outside, refuse, textOf } from './field.ts';
import { readNumber, writeNumber } from './notation.ts';
import { plainText } from './value.ts';

export const number: FieldType<number> = {
  name: 'number',
  template: 'number',
  attributes: { dir: 'ltr' },
  settings: {
    autocomplete: z.string().optional(),
    min: z.number().optional(),
    max: z.number().optional(),
    integer: z.boolean().optional(),
  },
  read(typed, field, reader) {
    const text = textOf(typed, field.name);
    if (!text) return undefined;
    return readNumber(text, reader) ?? refuse('invalid', field.integer ? 42 : 12.5);
  },
  check(stored, field) {
    // Text such as "1.234", from a time when this was a text field, means different numbers to different people.
    const value = typeof stored === 'string' && /^-?\d{1,15}(\.\d\d?)?$/.test(stored) ? Number(stored) : stored;
    if (typeof value !== 'number') return refuse('invalid', field.integer ? 42 : 12.5);
    if (field.integer && !Number.isInteger(value)) return refuse('integer');
    return outside<number | string>(value, field.min, field.max) ?? { value };
  },
  write: (value, field, reader) => ({
    [field.name]: [typeof value === 'number' ? writeNumber(value, reader) : plainText(value)],
  }),
  show: (value, _field, locale) => (typeof value === 'number' ? locale.number(value) : plainText(value)),
};
