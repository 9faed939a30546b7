// The author's words, wherever they stand in a definition that has no mistakes.
import { blanksIn, type Text, versionsOf } from '../common/locale.ts';
import type { Mistake, Path } from '../common/mistakes.ts';
import type { FieldDefinition, StepDefinition, WizardDefinition } from './definition.ts';

export interface PlacedText {
  readonly text: Text;
  readonly path: Path;
  /** Whether `{{name}}` quotes an answer here. */
  readonly canQuote: boolean;
}

function placed(texts: Readonly<Record<string, Text | undefined>>, at: Path, canQuote: boolean): PlacedText[] {
  return Object.entries(texts).flatMap(([key, text]) => (text ? [{ text, path: [...at, key], canQuote }] : []));
}

export function textsIn({ title, steps, done = {} }: WizardDefinition): PlacedText[] {
  const inSteps = steps.flatMap((step, index) => textsInStep(step, ['steps', index]));
  return [
    ...placed({ title }, [], false),
    ...inSteps,
    ...placed({ title: done.title, text: done.text }, ['done'], true),
  ];
}

export function textsInStep({ title, text, repeat, fields = {}, steps = [] }: StepDefinition, at: Path): PlacedText[] {
  return [
    ...placed({ title, text }, at, true),
    ...placed({ label: repeat?.label }, [...at, 'repeat'], false),
    ...Object.entries(fields).flatMap(([name, field]) => {
      const path = [...at, 'fields', name];
      return 'text' in field ? placed({ text: field.text }, path, true) : textsInField(field, path);
    }),
    ...steps.flatMap((step, index) => textsInStep(step, [...at, 'steps', index])),
  ];
}

function textsInField({ label, hint, messages = {}, options }: FieldDefinition, at: Path): PlacedText[] {
  return [
    ...placed({ label, hint }, at, true),
    ...placed(messages, [...at, 'messages'], false),
    ...textsInOptions(options, at),
  ];
}

export function textsInOptions(options: FieldDefinition['options'], at: Path = []): PlacedText[] {
  if (!options || typeof options === 'function') return [];
  return options.flatMap((option, index) => {
    const texts = typeof option === 'object' ? { label: option.label, hint: option.hint } : { label: String(option) };
    return placed(texts, [...at, 'options', index], true);
  });
}

/** Warns of double braces that would reach the page as they stand. */
export function checkBraces(definition: WizardDefinition): Mistake[] {
  return textsIn(definition).flatMap(({ text, path, canQuote }) => {
    const braces = new Set(versionsOf(text).flatMap((version) => version.match(/\{\{[^{}]*\}\}/g) ?? []));
    const reason = canQuote
      ? 'Only the name of a whole answer can be quoted, as in {{name}}.'
      : 'Answers can be quoted in a step\'s title and text, in labels and hints of fields and options, and in "done".';
    return [...braces]
      .filter((found) => !canQuote || blanksIn(found).length === 0)
      .map((found) => ({ path, message: `${found} is shown as it stands. ${reason}`, warning: true }));
  });
}
