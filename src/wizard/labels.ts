// Gives every field a label in plain words, so that only a page has to know of headings and Markdown.

import { versionsOf } from '../common/blanks.ts';
import { english, type Text } from '../common/locale.ts';
import { isRecord, type Mistake, type Path } from '../common/mistakes.ts';
import type { Option } from '../fields/field.ts';
import type { FieldDefinition } from './definition.ts';
import { hasInlineMarks, parseMarkdown } from './markdown/parse.ts';
import { toParagraphs, toWords } from './markdown/write-text.ts';

interface Captions {
  readonly label?: Text;
  readonly hint?: Text;
}

export interface Labelled {
  /** Plain words, which may quote answers. */
  readonly label: Text;
  /** Whether the label is its step's title. */
  readonly isHeading?: boolean;
  /** The label as it was written, if it has marks of Markdown. */
  readonly markedLabel?: Text;
  /** Likewise the labels and hints of options, by value. */
  readonly markedOptions?: ReadonlyMap<string, Captions>;
}

/** Only a step's one question can take its label from the title. A hidden field needs none, as no page shows it. */
export function checkLabels(fields: readonly [string, unknown][], at: Path): Mistake[] {
  const shown = fields.flatMap(([name, field]) =>
    isRecord(field) && field.type && !field.hidden ? { name, field } : [],
  );
  const questions = shown.filter(({ field }) => field.value === undefined).length;
  return shown.flatMap(({ name, field }) => {
    const isQuestion = field.value === undefined;
    if (field.label !== undefined || (isQuestion && questions === 1)) return [];
    const cause = isQuestion ? `this step has ${questions} questions` : 'a computed answer is not a question';
    const message = `field "${name}" needs "label". The title is the label of a step's only question, and ${cause}.`;
    return { path: [...at, name], message };
  });
}

export function labelField(
  name: string,
  field: FieldDefinition,
  title: Text,
  isMarkdown: boolean,
): FieldDefinition & Labelled {
  const { label, hidden, options } = field;
  const unmarked = { ...field, ...(isMarkdown && Array.isArray(options) && withPlainOptions(options)) };
  if (label === undefined)
    return hidden ? { ...unmarked, label: name } : { ...unmarked, label: title, isHeading: true };
  if (!isMarkdown || !isMarked(label)) return { ...unmarked, label };
  return { ...unmarked, label: plainLabel(label), markedLabel: label };
}

function withPlainOptions(given: readonly Option[]): Pick<FieldDefinition & Labelled, 'options' | 'markedOptions'> {
  const markedOptions = new Map<string, Captions>();
  const options = given.map((option): Option => {
    const choice: Captions & Pick<Exclude<Option, string | number | boolean>, 'value'> =
      typeof option === 'object' ? option : { value: option };
    const { value, label = String(value), hint } = choice;
    if (!isMarked(label) && !hint) return option;
    const markedLabel = isMarked(label) ? label : undefined;
    markedOptions.set(String(value), { label: markedLabel, hint });
    return { ...choice, ...(markedLabel && { label: plainLabel(label) }), hint: hint && plainHint(hint) } as Option;
  });
  return { options, markedOptions };
}

const isMarked = (label: Text): boolean => versionsOf(label).some(hasInlineMarks);
const asBlank = (quote: string): string => `{{${quote}}}`;

function plainLabel(label: Text): Text {
  return inEachLanguage(label, (source) => toWords(parseMarkdown(source, 'inline').nodes, asBlank));
}

function plainHint(hint: Text): Text {
  const filling = { words: asBlank, value: () => '', warning: english.say('warning') };
  return inEachLanguage(hint, (source) => toParagraphs(parseMarkdown(source, 'blocks').nodes, filling).join(' '));
}

function inEachLanguage(text: Text, change: (version: string) => string): Text {
  if (typeof text === 'string') return change(text);
  return Object.fromEntries(Object.entries(text).map(([language, version]) => [language, change(version)]));
}
