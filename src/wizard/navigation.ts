import type { Route, Stop } from './route.ts';
import type { Wizard } from './wizard.ts';

/** Where the person belongs: the current stop, or `undefined` for the review page. */
export function position(wizard: Wizard, route: Route): Stop | undefined {
  return route.current ?? (wizard.review === false ? route.stops.at(-1) : undefined);
}

/** The stop with this id, if the person may open it now. */
export function reachable(wizard: Wizard, route: Route, id: string): Stop | undefined {
  const here = position(wizard, route);
  const last = here ? route.stops.indexOf(here) : route.stops.length;
  const index = route.stops.findIndex(({ step }) => step.id === id);
  // Even in strict order, an exit must leave a way back.
  const first = wizard.order === 'strict' ? last - (here?.step.exit ? 1 : 0) : 0;
  return index >= first && index <= last ? route.stops[index] : undefined;
}

/** Where Back leads from a stop, or from the review page. */
export function previous(wizard: Wizard, route: Route, from?: Stop): Stop | undefined {
  const before = route.stops[(from ? route.stops.indexOf(from) : route.stops.length) - 1];
  return before && reachable(wizard, route, before.step.id);
}

/** Where Continue leads: to what is still open, or for someone `browsing` through finished steps, to the next one. */
export function following(wizard: Wizard, route: Route, id: string, browsing: boolean): Stop | undefined {
  const after = route.stops[route.stops.findIndex(({ step }) => step.id === id) + 1];
  return (browsing && after && reachable(wizard, route, after.step.id)) || route.current;
}
