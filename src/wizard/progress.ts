import { namesOf } from './place.ts';
import { namesReadBy } from './reading.ts';
import type { Route, RouteStep } from './route.ts';
import type { Step, Wizard } from './wizard.ts';

/**
 * Which page of its section a step is, or of the steps around it that have none. The total takes in every step that
 * may yet apply, so it never grows as the person goes on.
 */
export function progressAt(wizard: Wizard, route: Route, here: Step): { number: number; total: number } {
  const onRoute = new Map<Step, RouteStep>(route.steps.map((routeStep) => [routeStep.step, routeStep]));
  /** The answers that are still to be given. */
  const awaited = new Set<string>();
  const awaitsAnswer = (readings: Step['reads']): boolean =>
    readings.some((reading) => namesReadBy(reading, route.visible).some((name) => awaited.has(name)));

  let number = 0;
  let total = 0;
  for (const step of wizard.steps) {
    const routeStep = onRoute.get(step);
    const isUndecided = routeStep?.done !== false && awaited.size > 0 && awaitsAnswer(decidersOf(step));
    if (routeStep?.done === false || isUndecided) for (const name of namesOf(step)) awaited.add(name);

    if (step.isUnseen || step.exit) continue;
    if (step.section !== here.section) {
      if (number > 0) break;
      total = 0;
    } else if (routeStep || (isUndecided && number > 0)) {
      total += 1;
    }
    if (step === here) number = total;
  }
  return { number, total };
}

/** What decides whether a step applies, and for one without a page, also its answers. */
function decidersOf({ isUnseen, reads, when, groups }: Step): Step['reads'] {
  return isUnseen ? reads : [when, ...groups.map((group) => group.when)].filter((condition) => condition !== undefined);
}
