// Where a field's label stands on a page, and the line about it in an error summary.

import { describeProblem, inputsOf, type Problem } from '../../fields/field.ts';
import type { Templates } from '../../http/templates.ts';
import type { StepField } from '../../wizard/wizard.ts';
import { shortLabel, type Wording } from '../../wizard/wording.ts';
import type { ErrorLine } from './page-data.ts';
import type { PageItem } from './page-items.ts';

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
