import { z } from 'zod';
import type { Locale, Text } from '../common/locale.ts';
import { functionSchema, textSchema } from '../common/mistakes.ts';
import { normalise } from '../common/text.ts';
import { type Field, type FieldType, type OptionValue, outside, refuse, textOf } from './field.ts';
import { type Answers, isList, plainText, type Value } from './value.ts';

interface Choice {
  readonly value: OptionValue;
  readonly label: Text;
  readonly hint?: Text;
}

export function choicesOf({ options = [] }: Pick<Field, 'options'>, answers: Answers): Choice[] {
  return (typeof options === 'function' ? options(answers) : options).map((option) =>
    typeof option === 'object' ? option : { value: option, label: String(option) },
  );
}

/** A browser sends every choice back as text, which is then normalised like any other. */
export function isChosen(choice: Choice, value: Value): boolean {
  return typeof value !== 'object' && normalise(String(choice.value)) === normalise(String(value));
}

const asList = (value: Value): readonly Value[] => (isList(value) ? value : [value]);

function showChosen(value: Value, field: Field, locale: Locale, answers: Answers): string {
  const choices = choicesOf(field, answers);
  const labelOf = (item: Value): Text => choices.find((choice) => isChosen(choice, item))?.label ?? plainText(item);
  return asList(value)
    .map((item) => locale.text(labelOf(item)))
    .join(', ');
}

export const optionValueSchema = z.union(
  [z.string().min(1), z.number(), z.boolean()],
  'must be text, a number, true or false',
);
const option = z.union([
  optionValueSchema,
  z.strictObject({ value: optionValueSchema, label: textSchema, hint: textSchema.optional() }),
]);
const options = z.union(
  [z.array(option).min(1, 'must not be empty'), functionSchema],
  'must be a list of texts, or of { value, label }',
);

export const radio: FieldType<OptionValue> = {
  name: 'radio',
  template: 'choices',
  attributes: { type: 'radio' },
  settings: { options },
  read: (typed, field) => ({ value: textOf(typed, field.name) }),
  check(value, field, { answers }) {
    const [only, ...more] = asList(value);
    const choice = choicesOf(field, answers).find((candidate) => isChosen(candidate, only ?? null));
    return choice && more.length === 0 ? { value: choice.value } : refuse('invalid');
  },
  write: (value, field) => ({ [field.name]: asList(value).map(plainText) }),
  show: showChosen,
};

export const select: FieldType<OptionValue> = {
  ...radio,
  name: 'select',
  template: 'select',
  attributes: {},
  settings: { options, autocomplete: z.string().optional() },
};

export const checkboxes: FieldType<OptionValue[]> = {
  name: 'checkboxes',
  template: 'choices',
  attributes: { type: 'checkbox' },
  settings: { options, min: z.int().min(1).optional(), max: z.int().min(1).optional() },
  blank: () => [],
  read: (typed, field) => ({ value: typed[field.name]?.filter(Boolean) ?? [] }),
  check(value, field, { answers }) {
    const items = asList(value);
    const chosen = choicesOf(field, answers).filter((choice) => items.some((item) => isChosen(choice, item)));
    if (!items.every((item) => chosen.some((choice) => isChosen(choice, item)))) return refuse('invalid');
    return (
      outside<number | string>(chosen.length, field.min, field.max) ?? { value: chosen.map((choice) => choice.value) }
    );
  },
  write: radio.write,
  show: showChosen,
};

export const checkbox: FieldType<boolean> = {
  name: 'checkbox',
  template: 'checkbox',
  settings: {},
  blank: () => false,
  read(typed, field) {
    const text = textOf(typed, field.name);
    return { value: ['on', 'yes'].includes(text) || text };
  },
  check(value, field) {
    if (value === true || value === 'true') return { value: true };
    if (value !== false && value !== 'false') return refuse('invalid');
    return field.optional ? { value: false } : refuse('required');
  },
  write: (value, field) => ({ [field.name]: plainText(value) === 'true' ? ['true'] : [] }),
  show: (value, _field, locale) => (typeof value === 'boolean' ? locale.say(value ? 'yes' : 'no') : plainText(value)),
};
