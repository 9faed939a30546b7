import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { withPlainSigns } from '../common/characters.ts';
import { english, type Locale } from '../common/locale.ts';
import { type Affixes, type Field, type FieldType, languagesOf, limitAsAnswer, refuse, textOf } from './field.ts';
import { readAmount, withoutUnit, writeNumber } from './notation.ts';
import { checkNumber, numberLimit, roundTo } from './number.ts';
import { plainText } from './value.ts';

/** How one language writes one currency. */
interface Style {
  readonly full: Intl.NumberFormat;
  /** Without decimal places, for a field that takes whole amounts. */
  readonly whole: Intl.NumberFormat;
  /** Without the symbol and groups, for an input. */
  readonly bare: Intl.NumberFormat;
  readonly places: number;
  readonly affixes: Affixes;
  /** What people may type beside the number: the code, symbols and names. */
  readonly names: readonly string[];
}

const styles = new LRUCache<string, Style>({
  max: 500,
  memoMethod(key) {
    const [tag, currency] = key.split(' ');
    const formats = (['symbol', 'narrowSymbol', 'code', 'name'] as const).map(
      (currencyDisplay) => new Intl.NumberFormat(tag, { style: 'currency', currency, currencyDisplay }),
    );
    const full = formats[0] as Intl.NumberFormat;
    const places = full.resolvedOptions().maximumFractionDigits ?? 2;
    const nameIn = (format: Intl.NumberFormat, amount = 2): string =>
      format.formatToParts(amount).find(({ type }) => type === 'currency')?.value ?? '';
    const order = full.formatToParts(2).map(({ type }) => type);
    // A name may change with the number, as in the Welsh "2 bunt" and "5 punt".
    const fullNames = formats.flatMap((format) => [nameIn(format, 2), nameIn(format, 5)]);
    // People say "pounds" for "British pounds", "livres" for "livres sterling", and "1 pound".
    const words = fullNames.flatMap((name) => [name.replace(/^.* /, ''), name.replace(/ .*/, '')]);
    return {
      full,
      whole: new Intl.NumberFormat(tag, { style: 'currency', currency, maximumFractionDigits: 0 }),
      bare: new Intl.NumberFormat(tag, {
        useGrouping: false,
        minimumFractionDigits: places,
        maximumFractionDigits: 20,
      }),
      places,
      affixes: { [order.indexOf('currency') < order.indexOf('integer') ? 'before' : 'after']: nameIn(full) },
      names: [...new Set([...fullNames, ...words, ...words.map((word) => word.replace(/s$/, ''))])].filter(Boolean),
    };
  },
});

/** XXX is the code for no currency, which serves while a definition is still being read. */
const styleOf = ({ currency = 'XXX' }: Field, { tag }: Pick<Locale, 'tag'> = english): Style =>
  styles.memo(`${tag} ${currency}`);

const placesOf = (field: Field): number => (field.integer ? 0 : styleOf(field).places);

const notCurrency = 'must be a currency code in capitals, such as GBP, EUR or USD';
const isCurrency = (code: string): boolean => Intl.supportedValuesOf('currency').includes(code);

export const money: FieldType<number> = {
  name: 'money',
  kind: 'number',
  errorGroup: 'money',
  template: 'money',
  attributes: { dir: 'ltr' },
  settings: {
    currency: z.string(notCurrency).refine(isCurrency, notCurrency).describe('An ISO 4217 code, such as GBP.'),
    autocomplete: z.string().optional(),
    min: numberLimit.optional(),
    max: numberLimit.optional(),
    integer: z.boolean().optional().describe('Whole amounts only.'),
  },
  read(typed, field, reader) {
    const text = textOf(typed, field.name);
    if (!text) return undefined;
    const names = [...languagesOf(reader), english.tag].flatMap((tag) => styleOf(field, { tag }).names);
    // A dash may stand for no cents, as in "12,-".
    const amount = withoutUnit(text, names).replace(/(?<=\d)[.,][-–—]{1,2}$/, '');
    return readAmount(amount, placesOf(field), reader) ?? refuse('invalid');
  },
  check: (value, field) => checkNumber(value, field, placesOf(field)) ?? refuse('invalid'),
  write(value, field, reader) {
    if (typeof value !== 'number') return { [field.name]: [plainText(value)] };
    const { bare, places } = styleOf(field, reader);
    const hasCents = places === 2 && !Number.isInteger(value) && roundTo(value, 2) === value;
    return { [field.name]: [hasCents ? withPlainSigns(bare.format(value)) : writeNumber(value, reader)] };
  },
  show(value, field, locale) {
    if (typeof value !== 'number') return plainText(value);
    const { full, whole } = styleOf(field, locale);
    return (field.integer && Number.isInteger(value) ? whole : full).format(value);
  },
  round: (value, field) => roundTo(value, placesOf(field)),
  affixes: (field, locale) => styleOf(field, locale).affixes,
  blanks(problem, field, locale) {
    if (problem.code !== 'invalid') return limitAsAnswer(problem, field, locale);
    return { limit: styleOf(field, locale).full.format(placesOf(field) === 0 ? 120 : 12.5) };
  },
};
