// Which pages of a route open, and where Back and Continue lead.

import type { Place } from './place.ts';
import { entryOf, type Route, type RouteStep } from './route.ts';
import type { Step, Wizard } from './wizard.ts';

/** Somewhere that a person can be sent while the form is open. */
export type Target = Place | 'review';

interface Position {
  readonly wizard: Wizard;
  readonly route: Route;
}

/** Where the person belongs. */
export function position({ wizard, route }: Position): Target {
  return route.current ?? (wizard.review === false ? route.steps.at(-1) : undefined) ?? 'review';
}

const indexOf = (steps: readonly RouteStep[], wanted: Step): number => steps.findIndex(({ step }) => step === wanted);

/** The page at a place, if the person may open it now. */
export function reachable(journey: Position, { step, entry }: Place): RouteStep | undefined {
  const { wizard, route } = journey;
  if (step.list) return reachableInEntry(journey, step.list, { step, entry });
  const here = position(journey);
  const last = here === 'review' ? route.steps.length : indexOf(route.steps, here.step);
  // Even in strict order, an exit must leave a way back.
  const atExit = here !== 'review' && here.step.exit;
  const first = wizard.order === 'strict' ? last - (atExit ? 1 : 0) : 0;
  const index = indexOf(route.steps, step);
  return index >= first && index <= last ? route.steps[index] : undefined;
}

function reachableInEntry(journey: Position, list: Step, { step, entry }: Place): RouteStep | undefined {
  for (const page of pagesOfEntry(journey, list, entry)) {
    if (page.step === step) return page;
    if (!page.done) break;
  }
  return undefined;
}

/** None unless the list opens. */
export function pagesOfEntry(journey: Position, list: Step, entry: string | undefined): readonly RouteStep[] {
  const open = reachable(journey, { step: list });
  return open && entry !== undefined ? entryOf(journey.route, open, entry).pages : [];
}

/** Where Back leads. While an answer is being changed from the review page, that is there as soon as it opens. */
export function previous(journey: Position, from: Target, changing = false): Target | undefined {
  const { wizard, route } = journey;
  if (from === 'review') {
    const last = route.steps.at(-1);
    return last && reachable(journey, last);
  }
  const { list } = from.step;
  if (list) {
    const pages = pagesOfEntry(journey, list, from.entry);
    const hasEntries = Boolean(reachable(journey, { step: list })?.entries.length);
    const before = pages[indexOf(pages, from.step) - 1];
    return before ?? (hasEntries ? { step: list } : previous(journey, { step: list }, changing));
  }
  if (changing && !route.current && wizard.review !== false) return 'review';
  const before = route.steps[indexOf(route.steps, from.step) - 1];
  return before && reachable(journey, before);
}

/** Where Continue leads: to what is still open, or for someone `browsing` through finished steps, to the next one. */
export function following(journey: Position, { step, entry }: Place, browsing: boolean): Target {
  const { route } = journey;
  if (step.list) {
    const pages = pagesOfEntry(journey, step.list, entry);
    const after = pages[indexOf(pages, step) + 1];
    return (after && reachable(journey, after)) ?? pages.find(({ done }) => !done) ?? { step: step.list };
  }
  const after = route.steps[indexOf(route.steps, step) + 1];
  return (browsing && after && reachable(journey, after)) || (route.current ?? 'review');
}
