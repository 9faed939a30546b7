// The author's words around a field, and the line about it in an error summary.

import { describeProblem, inputsOf, type Problem } from '../../fields/field.ts';
import type { StepField } from '../../wizard/wizard.ts';
import { quote, type Wording } from '../../wizard/wording.ts';
import type { ErrorLine } from './page-data.ts';

export interface FieldWords {
  readonly label: string;
  readonly hints: readonly string[];
}

/** `typeHints` are what the field's type has to say, such as the kinds of file that it takes. */
export function fieldWords(field: StepField, typeHints: readonly string[], wording: Wording): FieldWords {
  return {
    label: quote(field.label, wording),
    hints: field.hint ? [quote(field.hint, wording), ...typeHints] : typeHints,
  };
}

/** A line of the error summary. A built-in message says nothing of its field, so the label goes before it. */
export function errorLine(problem: Problem, field: StepField | undefined, wording: Wording): ErrorLine {
  if (!field) return { text: wording.locale.text(problem.text ?? '') };
  const { message, own } = describeProblem(problem, field, wording.locale);
  const label = quote(field.label, wording);
  return {
    text: own ? message : `${label}${/[?:.!]$/.test(label) ? '' : ':'} ${message}`,
    href: `#${problem.input ?? inputsOf(field)[0]}`,
  };
}
