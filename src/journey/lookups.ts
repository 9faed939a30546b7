// Runs look-ups. They may be slow, so they run outside the draft's lock, and their results come in as commands.

import { SequencerError } from '../common/errors.ts';
import { forLog } from '../common/logger.ts';
import { milliseconds } from '../common/units.ts';
import { toValue, type Value } from '../fields/value.ts';
import { after } from '../jobs/time.ts';
import type { Asker, LookupDefinition } from '../wizard/definition.ts';
import { reachable } from '../wizard/navigation.ts';
import { keyOf, type Place } from '../wizard/place.ts';
import { type RouteStep, scopeAt } from '../wizard/route.ts';
import type { StoredLookup } from '../wizard/stored.ts';
import type { Journey } from './journey.ts';
import { type Actor, type JourneyServices, perform } from './perform.ts';

/** The pages that open and whose look-up has yet to run. `asked` may be of an entry that is not stored yet. */
export function awaitingLookups(journey: Journey, asked?: Place): RouteStep[] {
  const pages = journey.route.steps.flatMap((step) => [step, ...step.entries.flatMap(({ pages }) => pages)]);
  const places = [...(asked ? [asked] : []), ...pages.filter(({ awaits }) => awaits)];
  return places.flatMap((place) => reachable(journey, place) ?? []).filter(({ awaits }) => awaits);
}

const requestOf = (page: RouteStep): string => `${keyOf(page)} ${page.awaits}`;

/**
 * Runs the look-up of the page that was `sent`, and those that its answers have made due. One that was due `before`
 * has failed already, and must not hold up every later save. The first that fails ends the run.
 */
export async function runLookups(
  services: JourneyServices,
  actor: Actor,
  { before, saved, sent }: { before: Journey; saved: Journey; sent: Place },
): Promise<{ journey: Journey; failed?: Place }> {
  const others = awaitingLookups(before).filter((page) => keyOf(page) !== keyOf(sent));
  const tried = new Set(others.map(requestOf));
  let journey = saved;
  for (;;) {
    const page = awaitingLookups(journey, sent).find((candidate) => !tried.has(requestOf(candidate)));
    if (!page) return { journey };
    tried.add(requestOf(page));
    const lookup = await askLookup(journey, page, actor).catch((error: unknown) => {
      const { wizard, id } = journey.draft;
      services.logger.error(`${wizard}/${id}: the look-up "${page.step.lookup?.name}" failed: ${forLog(error)}`);
    });
    if (!lookup) return { journey, failed: page };
    ({ journey } = await perform(services, actor, journey, { type: 'note-lookup', place: page, lookup }));
    if (journey.draft.status === 'completed') return { journey };
  }
}

/** What is kept for a page whose look-up was awaited. Without a result, the person goes on without one. */
export function lookupResult({ step, awaits = '' }: RouteStep, result?: Value): StoredLookup {
  return { name: step.lookup?.name ?? '', inputs: awaits, result };
}

export async function askLookup({ route }: Journey, page: RouteStep, { user }: Asker): Promise<StoredLookup> {
  const { name, run, timeout = '10s' } = page.step.lookup as LookupDefinition;
  const answers = structuredClone({ ...scopeAt(route, page).answers, ...page.answers });
  const control = new AbortController();
  const { signal } = control;
  const timedOut = new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
  const cancel = after(milliseconds(timeout), () =>
    control.abort(new SequencerError(`There was no answer within ${timeout}.`)),
  );
  try {
    const result = await Promise.race([run(answers, { user, signal }), timedOut]);
    return lookupResult(page, result === undefined ? undefined : toValue(name, result));
  } finally {
    cancel();
  }
}
