// The author's words, wherever they stand in a definition that has no mistakes.
import { blanksIn, versionsOf } from '../common/blanks.ts';
import type { Text } from '../common/locale.ts';
import type { Mistake, Path } from '../common/mistakes.ts';
import type { FieldDefinition, FooterLink, Look, StepDefinition, WizardDefinition } from './definition.ts';
import { type Extent, hasInlineMarks, parseMarkdown } from './markdown/parse.ts';

export interface PlacedText {
  readonly text: Text;
  readonly path: Path;
  /** Whether `{{name}}` quotes an answer here. */
  readonly canQuote: boolean;
  /** How much of Markdown it takes, in a wizard that has Markdown. */
  readonly markdown: Extent | undefined;
}

const MARKDOWN_BY_KEY: Readonly<Record<string, Extent>> = { text: 'blocks', hint: 'blocks', label: 'inline' };

function placed(texts: Readonly<Record<string, Text | undefined>>, at: Path, canQuote: boolean): PlacedText[] {
  return Object.entries(texts).flatMap(([key, text]) =>
    text ? { text, path: [...at, key], canQuote, markdown: canQuote ? MARKDOWN_BY_KEY[key] : undefined } : [],
  );
}

export function textsIn({ title, steps, review, done = {}, email = [], look = {} }: WizardDefinition): PlacedText[] {
  const inSteps = steps.flatMap((step, index) => textsInStep(step, ['steps', index]));
  return [
    ...placed({ title }, [], false),
    ...inSteps,
    ...placed(typeof review === 'object' ? review : {}, ['review'], true),
    ...placed({ title: done.title, text: done.text }, ['done'], true),
    ...email.flatMap(({ subject, text }, index) => placed({ subject, text }, ['email', index], true)),
    ...textsInFooter(look.footer, ['look', 'footer']),
  ];
}

export const areLinks = (footer: Look['footer']): footer is readonly FooterLink[] => Array.isArray(footer);

function textsInFooter(footer: Look['footer'], path: Path): PlacedText[] {
  if (areLinks(footer)) return footer.flatMap(({ text }, index) => placed({ text }, [...path, index], false));
  return footer ? [{ text: footer, path, canQuote: false, markdown: 'blocks' }] : [];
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

function textsInField(
  { label, short, hint, messages = {}, options, unit, prefix, example }: FieldDefinition,
  at: Path,
): PlacedText[] {
  return [
    ...placed({ label, short, hint }, at, true),
    ...placed({ unit, prefix, example }, at, false),
    ...placed(messages, [...at, 'messages'], false),
    ...textsInOptions(options, at),
  ];
}

export function textsInOptions(options: FieldDefinition['options'], at: Path = []): PlacedText[] {
  if (!options || typeof options === 'function' || 'file' in options) return [];
  return options.flatMap((option, index) => {
    const texts = typeof option === 'object' ? { label: option.label, hint: option.hint } : { label: String(option) };
    return placed(texts, [...at, 'options', index], true);
  });
}

/** Warns of what would reach the page otherwise than it was meant. With Markdown, this parses every text. */
export function checkTexts(definition: WizardDefinition): Mistake[] {
  return textsIn(definition).flatMap((placedText) => {
    const doubts = [...strayBraces(placedText), ...(definition.markdown ? doubtsOfMarkdown(placedText) : [])];
    return [...new Set(doubts)].map((message) => ({ path: placedText.path, message, warning: true }));
  });
}

function strayBraces({ text, canQuote }: PlacedText): string[] {
  const reason = canQuote
    ? 'Only an answer or a part of one can be quoted, as in {{name}} or {{address.postcode}}.'
    : 'Answers can be quoted in a step\'s title and text, in labels and hints of fields and options, and in "review", "done" and "email".';
  return versionsOf(text)
    .flatMap((version) => version.match(/\{\{[^{}]*\}\}/g) ?? [])
    .filter((found) => !canQuote || blanksIn(found).length === 0)
    .map((found) => `${found} is shown as it stands. ${reason}`);
}

function doubtsOfMarkdown({ text, markdown }: PlacedText): string[] {
  if (!markdown) return [];
  return versionsOf(text)
    .filter((version) => markdown === 'blocks' || hasInlineMarks(version))
    .flatMap((version) => parseMarkdown(version, markdown).doubts);
}
