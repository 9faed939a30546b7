// The draft with which an app starts someone off: for an invitation, or to edit a record that exists.

import type { Draft } from '../draft/draft.ts';
import { markSubmitted, noteRoute, setLookup } from '../draft/transitions.ts';
import { keyOf, namesOf, opensEntry } from '../wizard/place.ts';
import { type RouteStep, scopeAt } from '../wizard/route.ts';
import { storedEntries } from '../wizard/stored.ts';
import { validatePage } from '../wizard/validate.ts';
import type { Wizard } from '../wizard/wizard.ts';
import { WrongAnswersError } from './given-answers.ts';
import { Journey } from './journey.ts';
import { askLookup, awaitingLookups } from './lookups.ts';

/** `draft` holds the given values. With `done`, the steps that those satisfy count as submitted. */
export async function startedDraft(wizard: Wizard, draft: Draft, done: boolean): Promise<Draft> {
  const filled = new Journey(wizard, asIfSubmitted(wizard, draft));
  const settled = done ? await withLookups(filled) : filled;
  const passed = passedSteps(settled);
  await refuseInvalid(settled, passed);
  const started = done ? { ...settled.draft, submitted: keysOf(passed, settled) } : draft;
  return noteRoute(started, wizard, new Journey(wizard, started).route);
}

/** A handler's step is left to the handler, unless its fields say what it must give. */
function asIfSubmitted({ steps }: Wizard, draft: Draft): Draft {
  const pages = steps.filter(({ handler, fields, isUnseen }) => !isUnseen && (!handler || fields.length > 0));
  const entryPages = steps.flatMap(({ repeat }) =>
    storedEntries(repeat && draft.values.get(repeat.name)).flatMap(({ id }) =>
      (repeat?.pages ?? []).filter((step) => !opensEntry(step)).map((step) => keyOf({ step, entry: id })),
    ),
  );
  return pages.reduce(markSubmitted, { ...draft, submitted: new Set(entryPages) });
}

/** One that fails leaves its step to the person, who can try again. */
async function withLookups(journey: Journey): Promise<Journey> {
  const [page] = awaitingLookups(journey);
  const lookup = page && (await askLookup(journey, page, { user: journey.draft.user }).catch(() => undefined));
  if (!page || !lookup) return journey;
  return withLookups(new Journey(journey.wizard, setLookup(journey.draft, page, lookup)));
}

/** Past the first step that lacks something, one that was given nothing is still to be seen, though it needs nothing. */
function passedSteps({ draft, route }: Journey): RouteStep[] {
  const firstOpen = route.current ? route.steps.indexOf(route.current) : route.steps.length;
  const wasGiven = ({ step }: RouteStep): boolean =>
    namesOf(step).some((name) => [draft.values.get(name) ?? []].flat().length > 0);
  return route.steps.filter((step, index) => step.done && (index < firstOpen || wasGiven(step)));
}

function entryPagesOf({ route }: Journey): RouteStep[] {
  return route.steps.flatMap(({ entries }) => entries).flatMap(({ pages }) => pages.filter(({ done }) => done));
}

function keysOf(passed: readonly RouteStep[], journey: Journey): Set<string> {
  return new Set([...passed, ...entryPagesOf(journey).filter(({ step }) => !opensEntry(step))].map(keyOf));
}

/** Schemas check every given answer, and a step's validator a page that has all that it needs. */
async function refuseInvalid(journey: Journey, passed: readonly RouteStep[]): Promise<void> {
  const { wizard, draft, route } = journey;
  const reasons: string[] = [];
  for (const page of [...route.steps.filter(({ step }) => !step.repeat), ...entryPagesOf(journey)]) {
    const isGiven =
      page.entry !== undefined || (passed.includes(page) && page.fields.some(({ name }) => draft.values.has(name)));
    const step = isGiven ? page.step : { ...page.step, validate: undefined };
    const problems = await validatePage(step, page, scopeAt(route, page).answers, { user: draft.user });
    for (const [name, { text = '' }] of problems)
      reasons.push(`${name ? `"${name}"` : `Step "${step.id}"`} is not accepted. ${wizard.locales[0].text(text)}`);
  }
  if (reasons.length > 0) throw new WrongAnswersError(reasons);
}
