// Who is asking, and which draft is theirs.

import { randomUUID } from 'node:crypto';
import { type Draft, newDraft } from '../../draft/draft.ts';
import { Journey } from '../../journey/journey.ts';
import type { Wizard } from '../../wizard/wizard.ts';
import type { WebServices } from '../services.ts';

/** `new` has no file yet; `gone` had one; `unknown` is while the store cannot be read. */
export type DraftState = 'new' | 'stored' | 'gone' | 'damaged' | 'unknown';

export interface Session {
  /** Their account, if they are signed in. */
  readonly user: string | undefined;
  readonly state: DraftState;
  /** Unless the state is `stored`, its draft is an empty one with the right id. */
  readonly journey: Journey;
  /** The account's other open drafts. */
  readonly others: readonly Draft[];
}

export function emptySession(
  wizard: Wizard,
  user: string | undefined,
  state: DraftState = 'new',
  id: string = randomUUID(),
): Session {
  return { user, state, journey: new Journey(wizard, newDraft({ wizard: wizard.name, id }, new Date())), others: [] };
}

/** The same person with this journey from here on. */
export function withJourney({ user, state, others }: Session, journey: Journey): Session {
  return { user, state: journey.draft.revision > 0 ? 'stored' : state, journey, others };
}

export function mayOpen(user: string | undefined, draft: Draft): boolean {
  return draft.user === undefined || draft.user === user;
}

/** Whether there is a draft that can be filled in. */
export function isOpen({ state, journey }: Session): boolean {
  return (state === 'new' || state === 'stored') && journey.draft.status === 'draft';
}

/** Whether the browser holds an open draft that no account has adopted. */
export function isAnonymous({ state, journey: { draft } }: Session): boolean {
  return state === 'stored' && draft.status === 'draft' && draft.user === undefined;
}

/** Whether the draft has been left alone for so long that someone else may be at this browser. */
export function isPaused({ journey }: Session, { welcomeBackAfter }: WebServices): boolean {
  return Date.now() - Date.parse(journey.draft.updated) > welcomeBackAfter;
}
