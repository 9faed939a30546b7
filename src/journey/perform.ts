// Carries out a command: applies it to the latest draft under its lock, and tells the app once that is durable.

import type { Draft } from '../draft/draft.ts';
import { DamagedDraftError } from '../draft/element.ts';
import { tryFromXml } from '../draft/read-xml.ts';
import { noteRoute } from '../draft/transitions.ts';
import type { Outbox } from '../jobs/outbox/outbox.ts';
import { withoutReminder } from '../jobs/reminders.ts';
import type { Services } from '../jobs/services.ts';
import { changeDraftFor, StoreError, storeFailed } from '../store/repository.ts';
import { walk } from '../wizard/route.ts';
import { applyCommand } from './apply.ts';
import { settleHold } from './capacity.ts';
import { type Command, OUT_OF_ORDER, type Outcome, SAVED } from './commands.ts';
import { Journey } from './journey.ts';

export interface JourneyServices extends Services {
  readonly outbox: Outbox;
}

/** Who gives a command. */
export interface Actor {
  /** Their account, if they are signed in. */
  readonly user: string | undefined;
  readonly language: string;
  /** Counts a new draft against them, and tells whether it may be made. */
  mayStart(): Promise<boolean>;
}

/** The draft was swept or purged, or adopted by another account, since the request began. */
export class DraftGoneError extends Error {}
export class TooManyDraftsError extends Error {}

export interface Performed {
  /** As it stands afterwards. */
  readonly journey: Journey;
  readonly outcome: Outcome;
}

export async function perform(
  services: JourneyServices,
  actor: Actor,
  seen: Journey,
  command: Command,
): Promise<Performed> {
  if (command.type === 'start-again') return { journey: seen, outcome: await deleteIfOpen(services, seen, command) };

  // Asked before the draft is locked, as nothing can be awaited under the lock.
  const isOverLimit = seen.draft.revision === 0 && !(await actor.mayStart());
  const hold = command.type === 'submit' ? command.hold : undefined;
  const { journey, outcome, write } = await changeDraftFor(services.store, seen.draft, (stored) => {
    if (hold && Date.parse(hold.until) < Date.now()) throw new StoreError(new Error('it took too long to save.'));
    const latest = latestOf(seen, stored, actor);
    const { draft = latest.draft, outcome } = applyCommand(latest, command);
    if (draft === latest.draft) return { journey: latest, outcome, write: undefined };
    if (!stored && isOverLimit) throw new TooManyDraftsError();
    const journey = asSaved(latest, draft, actor);
    return { journey, outcome, write: journey.draft };
  });
  if (write) announce(services, journey);
  // If this fails, the hold expires and is settled then.
  if (hold) await settleHold(services.store, hold, write).catch(() => {});
  return { journey, outcome };
}

function latestOf(seen: Journey, stored: Draft | undefined, { user }: Actor): Journey {
  const isGone = stored ? stored.user !== undefined && stored.user !== user : seen.draft.revision > 0;
  if (isGone) throw new DraftGoneError();
  return !stored || stored === seen.draft ? seen : new Journey(seen.wizard, stored);
}

function asSaved({ wizard, draft: before }: Journey, changed: Draft, { user, language }: Actor): Journey {
  const draft = {
    ...withoutReminder(changed),
    user: changed.playback ? undefined : user,
    revision: before.revision + 1,
    updated: new Date().toISOString(),
    language,
  };
  if (draft.status === 'completed') return new Journey(wizard, draft);
  const route = walk(wizard, draft);
  return new Journey(wizard, noteRoute(draft, wizard, route), route);
}

function announce({ events, outbox }: JourneyServices, { wizard, draft }: Journey): void {
  const key = { wizard: draft.wizard, id: draft.id };
  if (draft.revision === 1) events.emit('started', key);
  events.emit('saved', { revision: draft.revision, ...key });
  if (draft.status !== 'completed' || draft.playback) return;
  events.emit('completed', { ...key, reference: draft.reference ?? '' });
  outbox.deliver(wizard, draft);
}

/** A submitted or damaged draft stays stored. */
async function deleteIfOpen(
  { store, events }: Services,
  { wizard, draft }: Journey,
  command: Command,
): Promise<Outcome> {
  const key = { wizard: draft.wizard, id: draft.id };
  const isToBeDeleted = (document: Buffer | undefined): boolean => {
    const stored = document && tryFromXml(key, document);
    if (!stored || stored instanceof DamagedDraftError) return false;
    return applyCommand(new Journey(wizard, stored), command).draft === undefined;
  };
  if (!(await store.remove(key, isToBeDeleted).catch(storeFailed))) return OUT_OF_ORDER;
  events.emit('abandoned', key);
  return SAVED;
}
