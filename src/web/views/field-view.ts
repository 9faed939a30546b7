import { formatBytes } from '../../common/units.ts';
import { choiceFinder, wordedChoices } from '../../fields/choice.ts';
import { describeProblem, inputsOf, type Problem, textOf } from '../../fields/field.ts';
import { acceptedBy, maxFilesOf, maxSizeOf, pickerFilterOf } from '../../fields/file.ts';
import { isUpload, type Typed } from '../../fields/value.ts';
import type { StepField } from '../../wizard/wizard.ts';
import type { Wording } from '../../wizard/wording.ts';
import { uploadHref } from '../request/addresses.ts';
import type { FormRequest } from '../request/form-request.ts';
import { type FieldWords, fieldWords } from './field-words.ts';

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
  readonly choices: readonly { id: string; value: string; label: string; hint?: string; checked: boolean }[];
  /** The day, month and year of a date. */
  readonly boxes: readonly { name: string; value: string; invalid: boolean }[];
  readonly files: readonly { id: string; filename: string; size: string; href: string }[];
  readonly settings: StepField;
}

export function fieldView(
  request: FormRequest,
  field: StepField,
  typed: Typed,
  problem: Problem | undefined,
  wording: Wording,
): FieldView {
  const { name, type } = field;
  const { locale } = wording;
  const given = typed[name] ?? [];
  const files = given.filter(isUpload);
  const choices = wordedChoices(field, locale, wording.answers);
  const ticked = new Set(given.map(choiceFinder(choices)));
  const words = fieldWords(field, type.name === 'file' ? fileHints(field, files.length, wording) : [], wording);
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
      ...(type.name === 'file' && { accept: pickerFilterOf(field) || undefined, multiple: field.multiple }),
      'aria-describedby': describedBy,
      'aria-invalid': problem && 'true',
    },
    value: textOf(typed, name),
    choices: choices.map((choice, index) => ({
      id: index === 0 ? name : `${name}.${index + 1}`,
      value: String(choice.value),
      label: choice.label,
      hint: choice.hint,
      checked: ticked.has(choice),
    })),
    boxes: inputsOf(field).map((input) => ({
      name: input,
      value: textOf(typed, input),
      invalid: problem !== undefined && (problem.input ?? input) === input,
    })),
    files: files.map(({ id, filename, size }) => ({
      id,
      filename,
      size: formatBytes(size, locale.tag),
      href: uploadHref(request, id),
    })),
    settings: field,
    ...words,
  };
}

function fileHints(field: StepField, present: number, { locale }: Wording): string[] {
  const blanks = {
    kinds: acceptedBy(field),
    size: formatBytes(maxSizeOf(field), locale.tag),
    count: maxFilesOf(field),
  };
  const keys = [
    field.accept ? 'file.kinds' : 'file.limits',
    field.multiple ? 'file.several' : present > 0 && 'file.replace',
  ];
  return keys.filter((key) => key !== false).map((key) => locale.say(key, blanks));
}
