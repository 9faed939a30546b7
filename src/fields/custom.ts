import { z } from 'zod';
import { english, type Locale, type Text } from '../common/locale.ts';
import { type Field, type FieldType, type Result, textOf } from './field.ts';
import { plainText, toValue, type Value } from './value.ts';

/** A value or an error. From a plain union of the two, TypeScript would not infer `V`. */
type Parsed<V> = { readonly value?: V; readonly error?: Text } & ({ value: Value } | { error: Text });

/** A type that replaces one of these keeps its `required` message, which apps may have reworded or translated. */
const SHARED_ERROR_GROUPS = ['number', 'date', 'radio', 'select', 'checkbox', 'checkboxes', 'file'];

export interface FieldTypeDefinition<V extends Value> {
  readonly name: string;
  /**
   * Reads what was typed, which is trimmed and never empty. It must also read whatever `format` writes.
   * If it refuses a text that has a plainer spelling, such as `O’Dell` or `٤٢`, it is asked about that too.
   */
  parse(text: string, language: string): Parsed<V>;
  /** Writes a value for its input and for the review page. */
  format?(value: V, language: string): string;
  /** Attributes of the `<input>`, such as `inputmode`. */
  readonly attributes?: Readonly<Record<string, string>>;
  /** A template under `fields/` in your views folder, to draw it as something other than a text box. */
  readonly template?: string;
}

/**
 * Adds a type of field. Use the result as a field's `type`, or pass it to `loadWizards` to use its name in YAML.
 *
 * @example
 * const colour = defineFieldType({
 *   name: 'colour',
 *   parse: (text) => (/^#[0-9a-f]{6}$/i.test(text) ? { value: text.toLowerCase() } : { error: 'Enter #rrggbb' }),
 * });
 */
export function defineFieldType<V extends Value>(definition: FieldTypeDefinition<V>): FieldType<V> {
  const parse = (text: string, field: Field, { language }: Locale): Result<V> => {
    const parsed = definition.parse(text, language);
    if (parsed.error !== undefined) return { problem: { code: 'invalid', text: parsed.error } };
    return { value: toValue(field.name, parsed.value) as V };
  };
  const format = (value: Value, { language }: Locale): string => {
    try {
      return definition.format?.(value as V, language) ?? plainText(value);
    } catch {
      // The value dates from a time when the field had another type.
      return plainText(value);
    }
  };
  return {
    name: definition.name,
    errorGroup: SHARED_ERROR_GROUPS.find((group) => group === definition.name),
    template: definition.template ?? 'input',
    attributes: { type: 'text', dir: 'auto', ...definition.attributes },
    settings: { autocomplete: z.string().optional() },
    read(typed, field, locale) {
      const text = textOf(typed, field.name);
      return text ? parse(text, field, locale) : undefined;
    },
    check: (value, field) => parse(format(value, english), field, english),
    write: (value, field, locale) => ({ [field.name]: [format(value, locale)] }),
    show: (value, _field, locale) => format(value, locale),
  };
}
