// What the form of a step and the list of a repeat have in common: heading, text, progress and buttons.

import { previous, type Target } from '../../wizard/navigation.ts';
import type { Place } from '../../wizard/place.ts';
import type { Route } from '../../wizard/route.ts';
import type { Step } from '../../wizard/wizard.ts';
import { quote, type Wording } from '../../wizard/wording.ts';
import { hrefTo, isChanging } from '../request/addresses.ts';
import type { FormRequest } from '../request/form-request.ts';
import { type PageData, paragraphsOf } from './page-data.ts';
import { dependsOnPage } from './reveal.ts';

export interface StepFrame extends PageData {
  readonly step: string;
  readonly back: string | undefined;
  /** Whether its button may send the form. */
  readonly submits: boolean;
}

export function stepFrame(request: FormRequest, place: Place, wording: Wording): StepFrame {
  const { wizard, route } = request.session.journey;
  const { step } = place;
  const index = route.steps.findIndex((onRoute) => onRoute.step === (step.list ?? step));
  return {
    step: step.id,
    title: quote(step.title, wording),
    // Split first, so that blank lines in a quoted answer make no paragraphs.
    paragraphs: paragraphsOf(wording.locale.text(step.text ?? '')).map((paragraph) => quote(paragraph, wording)),
    progress: step.exit ? undefined : { number: index + 1, total: route.steps.length },
    back: backHref(request, place),
    submits: wizard.review === false && !step.list && mayBeLast(route, step, index),
    inFlow: true,
  };
}

export function backHref(request: FormRequest, from: Target): string | undefined {
  const target = previous(request.session.journey, from, isChanging(request));
  return target && hrefTo(request, target);
}

/** A button must not say Continue if the answers on its page can make it submit. */
function mayBeLast({ steps, answers }: Route, { fields }: Step, index: number): boolean {
  return steps.slice(index + 1).every(({ step }) => step.when && dependsOnPage(step.when, fields, answers));
}
