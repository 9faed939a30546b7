// When an open draft is due a reminder, and how long that keeps it from the sweep.
//
// The reminder is a delivery in the draft, so it is queued once. A save removes it, which allows the next.

import { milliseconds } from '../common/units.ts';
import { answersOf, type Delivery, type Draft, type DraftKey, isPending } from '../draft/draft.ts';
import { changeDraft } from '../store/repository.ts';
import type { Store } from '../store/store.ts';
import { mailboxOf } from '../wizard/email.ts';
import { queued, refused } from './outbox/retry.ts';
import { keptUntil, type Rules } from './retention.ts';
import { isoTime } from './time.ts';

const reminderIn = ({ deliveries }: Draft): Delivery | undefined =>
  deliveries.find(({ target }) => target === 'reminder');

/** The time from which the sweep may take the draft; nothing if never. */
export function deadlineOf(draft: Draft, rules: Rules): Date | undefined {
  const until = keptUntil(draft, rules);
  return until && draft.postponed && Date.parse(draft.postponed) > until.getTime() ? new Date(draft.postponed) : until;
}

/** Whether the time of a late reminder is still running. One that is waiting or was refused keeps nothing. */
export function isPostponed(draft: Draft, now: Date): boolean {
  const reminder = reminderIn(draft);
  const isGoingOut = reminder !== undefined && !reminder.waiting && !reminder.refused;
  return isGoingOut && Date.parse(draft.postponed ?? '') > now.getTime();
}

/** The draft with its reminder queued, or with the time that a late one needs. The same draft if neither is due. */
export function withReminder(draft: Draft, rules: Rules, now: Date): Draft {
  const [{ remind }, until] = [rules, keptUntil(draft, rules)];
  if (!remind || !until || draft.status !== 'draft' || draft.playback) return draft;
  const notice = milliseconds(remind.before);
  const isLate = until < now;
  const postponed = isLate ? isoTime(now.getTime() + notice) : undefined;
  const isEarly = until.getTime() - notice > now.getTime();
  const hasClosed = remind.closes !== undefined && new Date(remind.closes) <= now;
  if (isEarly || hasClosed || (isLate && !remind.isSetUp)) return draft;

  const reminder = reminderIn(draft);
  if (!reminder) {
    const hasAddress = [remind.to, ...remind.was].some((to) => mailboxOf(to, answersOf(draft)).address);
    return hasAddress ? { ...draft, deliveries: [queued('reminder')], postponed } : draft;
  }
  const isOnItsWay = isPending(reminder) && !reminder.waiting;
  return isLate && isOnItsWay && !draft.postponed ? { ...draft, postponed } : draft;
}

/** For a draft whose clock starts again. */
export function withoutReminder(draft: Draft): Draft {
  if (!reminderIn(draft) && !draft.postponed) return draft;
  return { ...draft, deliveries: draft.deliveries.filter(({ target }) => target !== 'reminder'), postponed: undefined };
}

/** For a draft that is about to be archived, where a reminder would count as undelivered for good. */
export async function giveUpReminder(store: Store, key: DraftKey): Promise<void> {
  await changeDraft(store, key, (draft) => {
    const reminder = draft && reminderIn(draft);
    if (!reminder || !isPending(reminder)) return undefined;
    const ended = refused(reminder, 'The draft was archived before it could be sent.', Date.now());
    return { ...draft, deliveries: [ended], revision: draft.revision + 1 };
  });
}
