// The author's words around a field, and the line about it in an error summary.

import { escapeHtml } from '../../common/html.ts';
import { describeProblem, inputsOf, type Problem } from '../../fields/field.ts';
import type { Templates } from '../../http/templates.ts';
import { labelHtml, proseHtml, proseParagraphs } from '../../wizard/prose.ts';
import type { StepField } from '../../wizard/wizard.ts';
import { quote, shortLabel, type Wording } from '../../wizard/wording.ts';
import type { ErrorLine } from './page-data.ts';
import type { PageItem } from './page-items.ts';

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

/** They share the drawing of a heading inside a field. An app's copy of one might draw none, or a second. */
const HEADING_TEMPLATES = ['step', 'parts/heading', 'parts/caption', 'parts/label', 'parts/messages'];

/**
 * Whether the `h1` can be the label or legend of the page's first item. Otherwise it stays above the form, and only
 * screen readers get the label. A checkbox's label stands beside the box, and a field with a rule may be hidden.
 */
export function canHoldHeading(first: PageItem | undefined, templates: Templates): boolean {
  if (!first?.isHeading || first.rule || first.template === 'checkbox') return false;
  return ![...HEADING_TEMPLATES, `fields/${first.template}`].some((name) => templates.isOwn(name));
}

/** A line of the error summary. A built-in message says nothing of its field, so the label goes before it. */
export function errorLine(problem: Problem, field: StepField | undefined, wording: Wording): ErrorLine {
  if (!field) return { text: wording.locale.text(problem.text ?? '') };
  const { message, own } = describeProblem(problem, field, wording.locale);
  const label = shortLabel(field, wording);
  return {
    text: own ? message : `${label}${/[?:.!]$/.test(label) ? '' : ':'} ${message}`,
    href: `#${problem.input ?? inputsOf(field)[0]}`,
  };
}
