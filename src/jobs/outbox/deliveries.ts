// Changes to the deliveries in a stored draft. They are no save by the person, so `updated` stays.

import type { Delivery, Draft, DraftKey } from '../../draft/draft.ts';
import { changeDraft } from '../../store/repository.ts';
import type { Store } from '../../store/store.ts';
import { stateOf } from './retry.ts';

export function changeDeliveries(
  store: Store,
  key: DraftKey,
  change: (delivery: Delivery, draft: Draft) => Delivery,
): Promise<Draft | undefined> {
  return changeDraft(store, key, (draft) => {
    const deliveries = draft?.deliveries.map((delivery) => change(delivery, draft)) ?? [];
    const changed = deliveries.some((delivery, index) => delivery !== draft?.deliveries[index]);
    return draft && changed ? { ...draft, deliveries, revision: draft.revision + 1 } : draft;
  });
}

/** Replaces a delivery that this process has leased, unless another has taken it over or it has ended. */
export async function replaceLeased(store: Store, key: DraftKey, leased: Delivery, next: Delivery): Promise<void> {
  const isSameAttempt = (stored: Delivery): boolean =>
    stored.target === leased.target && stored.attempts === leased.attempts && stateOf(stored) === 'under way';
  await changeDeliveries(store, key, (stored) => (isSameAttempt(stored) ? next : stored));
}
