import { z } from 'zod';
import { fillBlanks, type Locale, type Text } from '../common/locale.ts';
import { functionSchema, textSchema } from '../common/mistakes.ts';
import { normalise } from '../common/text.ts';
import { type Field, type FieldType, type OptionValue, outside, refuse, textOf } from './field.ts';
import { type Answers, isList, plainText, type Value } from './value.ts';

interface Choice {
  readonly value: OptionValue;
  readonly label?: Text;
  readonly hint?: Text;
}

export interface ChoiceField extends Field {
  /** The earlier answers that its options quote, each with its field if it has one. */
  readonly quoted?: ReadonlyMap<string, Field | undefined>;
}

export function choicesOf({ options = [] }: Pick<Field, 'options'>, answers: Answers): Choice[] {
  return (typeof options === 'function' ? options(answers) : options).map((option) =>
    typeof option === 'object' ? option : { value: option },
  );
}

/** A browser sends every choice back as text, which is then normalised like any other. */
const keyOf = (value: OptionValue): string => normalise(String(value));

/** The number or boolean that YAML makes of a text such as `01` or `True`, which is what a draft may hold for it. */
function yamlReadingOf(text: string): string | undefined {
  if (/^(True|TRUE|False|FALSE)$/.test(text)) return text.toLowerCase();
  return text && Number.isFinite(Number(text)) ? String(Number(text)) : undefined;
}

/** Finds the choice that a stored or posted value stands for, in a time that does not grow with their number. */
export function choiceFinder<C extends Choice>(choices: readonly C[]): (value: Value) => C | undefined {
  const byKey = new Map<string, C>();
  const byReading = new Map<string, C | undefined>();
  for (const choice of choices) {
    const key = keyOf(choice.value);
    if (!byKey.has(key)) byKey.set(key, choice);
    const reading = yamlReadingOf(key);
    // A number that could be either of two options is neither.
    if (reading !== undefined) byReading.set(reading, byReading.has(reading) ? undefined : choice);
  }
  return (value) => {
    if (typeof value === 'object') return undefined;
    const key = keyOf(value);
    return byKey.get(key) ?? byReading.get(key);
  };
}

/** A field's choices as a person reads them. */
export function wordedChoices(
  field: ChoiceField,
  locale: Locale,
  answers: Answers,
): { value: OptionValue; label: string; hint?: string }[] {
  const quotes = new Map<string, string>();
  for (const [name, source] of field.quoted ?? []) {
    const answer: Value | undefined = answers[name];
    quotes.set(
      name,
      source && answer !== undefined ? source.type.show(answer, source, locale, answers) : plainText(answer),
    );
  }
  const inWords = (text: Text): string => fillBlanks(locale.text(text), (name) => quotes.get(name));
  const ownLabel = (value: OptionValue): string =>
    typeof value === 'boolean' ? yesOrNo(value, locale) : String(value);
  return choicesOf(field, answers).map(({ value, label = ownLabel(value), hint }) => ({
    value,
    label: inWords(label),
    hint: hint && inWords(hint),
  }));
}

const asList = (value: Value): readonly Value[] => (isList(value) ? value : [value]);
const yesOrNo = (value: boolean, locale: Locale): string => locale.say(value ? 'yes' : 'no');

function showChosen(value: Value, field: Field, locale: Locale, answers: Answers): string {
  const find = choiceFinder(wordedChoices(field, locale, answers));
  return asList(value)
    .map((item) => find(item)?.label ?? plainText(item))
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
export const optionsSchema = z.union(
  [z.array(option).min(1, 'must not be empty'), functionSchema],
  'must be a list of texts, as in [Red, Green], or of { value, label }',
);

export const radio: FieldType<OptionValue> = {
  name: 'radio',
  template: 'choices',
  attributes: { type: 'radio' },
  settings: { options: optionsSchema },
  read: (typed, field) => ({ value: textOf(typed, field.name) }),
  check(value, field, { answers }) {
    const [only, ...more] = asList(value);
    const choice = choiceFinder(choicesOf(field, answers))(only ?? null);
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
  settings: { options: optionsSchema, autocomplete: z.string().optional() },
};

export const checkboxes: FieldType<OptionValue[]> = {
  name: 'checkboxes',
  template: 'choices',
  attributes: { type: 'checkbox' },
  settings: { options: optionsSchema, min: z.int().min(1).optional(), max: z.int().min(1).optional() },
  blank: () => [],
  read: (typed, field) => ({ value: typed[field.name]?.filter(Boolean) ?? [] }),
  check(value, field, { answers }) {
    const choices = choicesOf(field, answers);
    const ticked = new Set(asList(value).map(choiceFinder(choices)));
    if (ticked.has(undefined)) return refuse('invalid');
    const chosen = choices.filter((choice) => ticked.has(choice));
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
  show: (value, _field, locale) => (typeof value === 'boolean' ? yesOrNo(value, locale) : plainText(value)),
};
