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
import type { Command } from './commands.ts';
import type { Journey } from './journey.ts';
import { type Actor, type JourneyServices, perform } from './perform.ts';

/** The pages that open and whose look-up has yet to run. `asked` may be of an entry that is not stored yet. */
function awaiting(journey: Journey, asked?: Place): RouteStep[] {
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
  const others = awaiting(before).filter((page) => keyOf(page) !== keyOf(sent));
  const tried = new Set(others.map(requestOf));
  let journey = saved;
  for (;;) {
    const page = awaiting(journey, sent).find((candidate) => !tried.has(requestOf(candidate)));
    const lookup = page?.step.lookup;
    if (!page || !lookup) return { journey };
    tried.add(requestOf(page));
    const answer = await ask(lookup, journey, page, actor).catch((error: unknown) => {
      const { wizard, id } = journey.draft;
      services.logger.error(`${wizard}/${id}: the look-up "${lookup.name}" failed: ${forLog(error)}`);
    });
    if (!answer) return { journey, failed: page };
    ({ journey } = await perform(services, actor, journey, noteLookup(page, answer.result)));
    if (journey.draft.status === 'completed') return { journey };
  }
}

/** Without a result, the person goes on without one. */
export function noteLookup({ step, entry, awaits = '' }: RouteStep, result?: Value): Command {
  return {
    type: 'note-lookup',
    place: { step, entry },
    lookup: { name: step.lookup?.name ?? '', inputs: awaits, result },
  };
}

async function ask(
  lookup: LookupDefinition,
  { route }: Journey,
  page: RouteStep,
  { user }: Asker,
): Promise<{ result?: Value }> {
  const answers = structuredClone({ ...scopeAt(route, page).answers, ...page.answers });
  const limit = lookup.timeout ?? '10s';
  const control = new AbortController();
  const timedOut = new Promise((_, reject) =>
    control.signal.addEventListener('abort', () => reject(control.signal.reason)),
  );
  const cancel = after(milliseconds(limit), () =>
    control.abort(new SequencerError(`There was no answer within ${limit}.`)),
  );
  try {
    const result = await Promise.race([lookup.run(answers, { user, signal: control.signal }), timedOut]);
    return { result: result === undefined ? undefined : toValue(lookup.name, result) };
  } finally {
    cancel();
  }
}
