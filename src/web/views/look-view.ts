// What the layout needs for one wizard and not for another.

import type { Wizard } from '../../wizard/wizard.ts';
import type { WizardRequest } from '../request/form-request.ts';

export interface LookView {
  /** They come after `sequencer.css` and before the app's `theme.css`. */
  readonly stylesheets: readonly string[];
}

export function lookView({ services, wizard, base }: WizardRequest): LookView {
  const words = needsWordStyles(wizard) && services.templates.assetsUnder(base)('words.css');
  return { stylesheets: words ? [words] : [] };
}

function needsWordStyles({ markdown, steps }: Wizard): boolean {
  return markdown || steps.some(({ fields }) => fields.some(({ isHeading }) => isHeading));
}
