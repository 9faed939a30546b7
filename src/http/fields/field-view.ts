import { formatBytes } from '../../common/units.ts';
import { ADDRESS_PARTS, addressParts } from '../../fields/address.ts';
import { choiceList, choiceWording, type WordedChoice } from '../../fields/choice.ts';
import { type Affixes, describeProblem, inputsOf, type Problem, textOf } from '../../fields/field.ts';
import { pickerFilterOf } from '../../fields/file.ts';
import { isUpload, type Typed } from '../../fields/value.ts';
import type { StepField } from '../../wizard/wizard.ts';
import type { Wording } from '../../wizard/wording.ts';
import { type Counter, counterOf } from './counter.ts';
import { type FieldWords, fieldWords } from './field-words.ts';

/** A list with more options than this gets type-ahead. */
const LONG_LIST = 25;

interface ChoiceView extends WordedChoice {
  readonly id: string;
  readonly value: string;
  readonly checked: boolean;
  readonly exclusive: boolean | undefined;
}

interface Box {
  readonly name: string;
  readonly value: string;
  readonly invalid: boolean;
  /** These three are for an address. */
  readonly part?: string;
  readonly optional?: boolean;
  readonly autocomplete?: string;
}

/** What the templates under `fields/` get as `it.field`. */
export interface FieldView extends FieldWords {
  readonly name: string;
  readonly template: string;
  readonly optional: boolean;
  readonly error: string | undefined;
  /** The ids of the hint and the error, for `aria-describedby`. */
  readonly describedBy: string | undefined;
  /** For the input, less its value. */
  readonly attributes: Readonly<Record<string, unknown>>;
  readonly value: string;
  readonly choices: readonly ChoiceView[];
  /** For a list with type-ahead, its messages as JSON. */
  readonly typeahead: string | undefined;
  readonly affixes: Affixes;
  readonly counter: Counter | undefined;
  /** The inputs of a date, a month or an address. */
  readonly boxes: readonly Box[];
  readonly files: readonly { id: string; filename: string; size: string; href: string }[];
  readonly settings: StepField;
}

export function fieldView(
  uploadHref: (id: string) => string,
  field: StepField,
  typed: Typed,
  problem: Problem | undefined,
  wording: Wording,
): FieldView {
  const { name, type } = field;
  const { locale } = wording;
  const files = (typed[name] ?? []).filter(isUpload);
  const choices = choicesIn(field, typed, wording);
  const words = fieldWords(field, type.hints?.(field, locale, typed) ?? [], wording);
  const describedBy =
    [words.hints.length > 0 && `${name}.hint`, problem && `${name}.error`].filter(Boolean).join(' ') || undefined;
  return {
    name,
    template: type.template,
    optional: Boolean(field.optional),
    error: problem && describeProblem(problem, field, locale).message,
    describedBy,
    attributes: {
      id: name,
      name,
      ...type.attributes,
      ...(field.autocomplete && { autocomplete: field.autocomplete }),
      ...(type.kind === 'file' && { accept: pickerFilterOf(field) || undefined, multiple: field.multiple }),
      'aria-describedby': describedBy,
      'aria-invalid': problem && 'true',
    },
    value: textOf(typed, name),
    choices,
    typeahead: (field.typeahead ?? choices.length > LONG_LIST) ? typeaheadWords(wording) : undefined,
    affixes: type.affixes?.(field, locale) ?? {},
    counter: counterOf(field, locale),
    boxes: boxesOf(field, typed, problem),
    files: files.map(({ id, filename, size }) => ({
      id,
      filename,
      size: formatBytes(size, locale.tag),
      href: uploadHref(id),
    })),
    settings: field,
    ...words,
  };
}

function choicesIn(field: StepField, typed: Typed, { locale, answers }: Wording): ChoiceView[] {
  const isAddress = field.type.kind === 'address';
  if (isAddress && !addressParts(field).includes('country')) return [];
  const input = isAddress ? `${field.name}-country` : field.name;
  const { choices, find } = choiceList(field, answers, locale);
  const ticked = new Set(typed[input]?.map(find));
  const inWords = choiceWording(field, locale, answers);
  return choices.map((choice, index) => {
    const { label, hint, keywords } = inWords(choice);
    const id = index === 0 ? input : `${input}.${index + 1}`;
    return {
      id,
      value: String(choice.value),
      label,
      hint,
      keywords,
      checked: ticked.has(choice),
      exclusive: choice.exclusive,
    };
  });
}

function typeaheadWords({ locale }: Wording): string {
  const [none, more, list] = ['none', 'more', 'list'].map((key) => locale.say(`typeahead.${key}`));
  return JSON.stringify({ none, more, list, found: locale.plurals('typeahead.found') });
}

function boxesOf(field: StepField, typed: Typed, problem: Problem | undefined): Box[] {
  const parts = field.type.kind === 'address' ? addressParts(field) : [];
  return inputsOf(field).map((name, index) => {
    const part = parts[index];
    const isAtFault = problem !== undefined && (problem.inputs ?? [problem.input ?? name]).includes(name);
    const box = { name, value: textOf(typed, name), invalid: isAtFault };
    if (!part) return box;
    const { optional, autocomplete: token } = ADDRESS_PARTS[part];
    const autocomplete = field.autocomplete === 'off' ? 'off' : `${field.autocomplete ?? ''} ${token}`.trim();
    return { ...box, part, optional, autocomplete, invalid: isAtFault && !(optional && problem.code === 'required') };
  });
}
