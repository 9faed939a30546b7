// What the form of a step and the list of a repeat have in common: heading, text, progress and buttons.

import { previous, type Target } from '../../wizard/navigation.ts';
import type { Place } from '../../wizard/place.ts';
import { progressAt } from '../../wizard/progress.ts';
import type { Route } from '../../wizard/route.ts';
import type { Step, Wizard } from '../../wizard/wizard.ts';
import { quote, type Wording } from '../../wizard/wording.ts';
import { hrefTo, isChanging } from '../request/addresses.ts';
import type { FormRequest } from '../request/form-request.ts';
import { type PageData, pageText } from './page-data.ts';
import { readsPage } from './reveal.ts';

export interface StepFrame extends PageData {
  readonly step: string;
  /** The title of its section. */
  readonly caption: string | undefined;
  readonly back: string | undefined;
  /** Whether its button may send the form. */
  readonly submits: boolean;
}

export function stepFrame(request: FormRequest, place: Place, wording: Wording, text = place.step.text): StepFrame {
  const { wizard, route } = request.session.journey;
  const { step } = place;
  const title = quote(step.title, wording);
  const caption = step.section && quote(step.section.title, wording);
  return {
    step: step.id,
    title,
    caption: caption === title ? undefined : caption,
    ...pageText(text, wording),
    progress: step.exit ? undefined : progressAt(wizard, route, step.list ?? step),
    back: backHref(request, place),
    submits: wizard.review === false && mayBeLast(wizard, route, step),
    inFlow: true,
  };
}

export function backHref(request: FormRequest, from: Target): string | undefined {
  const target = previous(request.session.journey, from, isChanging(request));
  return target && hrefTo(request, target);
}

/** A button must not say Continue if the answers on its page can make it submit. */
function mayBeLast({ order }: Wizard, { steps, visible }: Route, here: Step): boolean {
  if (here.list || (order === 'tasks' && here.section)) return false;
  const later = steps.slice(steps.findIndex(({ step }) => step === here) + 1);
  return later.every(({ step }) => [step, ...step.groups].some(({ when }) => readsPage(when, here, visible)));
}
