import { z } from 'zod';
import { isRecord } from '../common/mistakes.ts';
import { country, countryCode, countryName } from './country.ts';
import { type AddressPart, type Field, type FieldType, refuse, textOf } from './field.ts';
import { oneLine } from './text.ts';
import { plainText, type Value } from './value.ts';

export type Address = { readonly [part in AddressPart]?: string };

/** Each part with its `autocomplete` token. */
export const ADDRESS_PARTS: Readonly<Record<AddressPart, { autocomplete: string; optional?: true }>> = {
  line1: { autocomplete: 'address-line1' },
  line2: { autocomplete: 'address-line2', optional: true },
  city: { autocomplete: 'address-level2' },
  region: { autocomplete: 'address-level1', optional: true },
  postcode: { autocomplete: 'postal-code' },
  country: { autocomplete: 'country' },
};
const USUAL_PARTS: readonly AddressPart[] = ['line1', 'line2', 'city', 'postcode'];
const LONGEST_PART = 200;

/** The parts that an address field asks for, in order. */
export function addressParts({ parts = USUAL_PARTS }: Pick<Field, 'parts'>): readonly AddressPart[] {
  return parts;
}

const inputOf = ({ name }: Field, part: string): string => `${name}-${part}`;

/** The parts that have text. A value from a time when this was a text field goes into the first box. */
function toAddress(value: Value, field: Field): Address {
  const parts = addressParts(field);
  const given = (isRecord(value) ? value : { [parts[0] ?? '']: value }) as Readonly<Record<string, Value>>;
  const texts = parts.map((part) => [part, oneLine(plainText(given[part]))]);
  return Object.fromEntries(texts.filter(([, text]) => text));
}

const notAutocomplete = 'must be "off", "shipping", "billing" or a name such as "section-home"';

export const address: FieldType<Address> = {
  name: 'address',
  kind: 'address',
  errorGroup: 'address',
  template: 'address',
  settings: {
    parts: z
      .array(z.enum(Object.keys(ADDRESS_PARTS)))
      .min(1, 'must not be empty')
      .refine((parts) => new Set(parts).size === parts.length, 'must name each part once')
      .optional(),
    autocomplete: z
      .string()
      .regex(/^(off|shipping|billing|section-\S+( shipping| billing)?)$/, notAutocomplete)
      .optional(),
  },
  inputs: (field) => addressParts(field).map((part) => inputOf(field, part)),
  options: country.options,
  read(typed, field) {
    const texts = addressParts(field).map((part) => [part, textOf(typed, inputOf(field, part))]);
    return texts.some(([, text]) => text) ? { value: Object.fromEntries(texts) } : undefined;
  },
  check(value, field) {
    const given = toAddress(value, field);
    const parts = addressParts(field);
    if (Object.keys(given).length === 0) return refuse('required');
    const inputs = parts
      .filter((part) => !given[part] && !ADDRESS_PARTS[part].optional)
      .map((part) => inputOf(field, part));
    if (inputs.length > 0) return { problem: { code: 'incomplete', input: inputs[0], inputs } };
    const tooLong = parts.find((part) => (given[part] ?? '').length > LONGEST_PART);
    if (tooLong) return { problem: { code: 'maxLength', limit: LONGEST_PART, input: inputOf(field, tooLong) } };
    if (!given.country) return { value: given };
    const code = countryCode(given.country);
    return code
      ? { value: { ...given, country: code } }
      : { problem: { code: 'invalid', input: inputOf(field, 'country') } };
  },
  write(value, field) {
    const given = toAddress(value, field);
    const inBox = (part: AddressPart): string =>
      (part === 'country' && countryCode(given.country ?? '')) || given[part] || '';
    return Object.fromEntries(addressParts(field).map((part) => [inputOf(field, part), [inBox(part)]]));
  },
  show(value, _field, locale) {
    if (!isRecord(value)) return plainText(value);
    // A submission keeps its parts, whichever ones the field asks for today.
    const lines = Object.entries(value).map(([part, text]) =>
      part === 'country' ? countryName(text, locale) : plainText(text),
    );
    return lines.filter(Boolean).join(', ');
  },
  blanks({ inputs = [] }, field, locale) {
    const missing = addressParts(field).filter((part) => inputs.includes(inputOf(field, part)));
    return {
      parts: locale.list(missing.map((part) => locale.say(`address.missing.${part}`))),
    };
  },
};
