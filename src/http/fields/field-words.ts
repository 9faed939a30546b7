// The author's words around a field.

import { escapeHtml } from '../../common/html.ts';
import { labelHtml, proseHtml, proseParagraphs } from '../../wizard/prose.ts';
import type { StepField } from '../../wizard/wizard.ts';
import { quote, type Wording } from '../../wizard/wording.ts';

export interface FieldWords {
  readonly label: string;
  readonly hints: readonly string[];
  /** Whether the label is the step's title. */
  readonly isHeading: boolean;
  /** These three are set where the words are Markdown. */
  readonly labelHtml?: string;
  readonly hintsHtml?: string;
  /** By the value of each option. */
  readonly choiceHtml?: ReadonlyMap<string, { readonly label?: string; readonly hint?: string }>;
}

/** `typeHints` are what the field's type has to say, such as the kinds of file that it takes. */
export function fieldWords(field: StepField, typeHints: readonly string[], wording: Wording): FieldWords {
  const { label, hint, isHeading = false } = field;
  const words = {
    label: quote(label, wording),
    hints: hint ? [quote(hint, wording), ...typeHints] : typeHints,
    isHeading,
  };
  return wording.wizard.markdown ? { ...words, ...markedWords(field, typeHints, wording) } : words;
}

function markedWords(field: StepField, typeHints: readonly string[], wording: Wording): Partial<FieldWords> {
  const { hint, markedLabel, markedOptions = [] } = field;
  const choices = [...markedOptions].map(
    ([value, { label, hint }]) =>
      [value, { label: label && labelHtml(label, wording), hint: hint && proseHtml(hint, wording) }] as const,
  );
  const typeHintsHtml = typeHints.length > 0 ? `<p>${escapeHtml(typeHints.join(' '))}</p>` : '';
  return {
    labelHtml: markedLabel && labelHtml(markedLabel, wording),
    choiceHtml: new Map(choices),
    ...(hint && {
      hints: [...proseParagraphs(hint, wording), ...typeHints],
      hintsHtml: proseHtml(hint, wording) + typeHintsHtml,
    }),
  };
}
