// Gives out a wizard's `places`, never more than there are, among all processes that share a store.
//
// A submission holds a place in the `places` record, is saved, and then turns its hold into a count. If its process
// dies in between, whoever finds the hold expired settles it by looking at the draft.

import type { Draft, DraftKey } from '../draft/draft.ts';
import { DamagedDraftError } from '../draft/element.ts';
import { tryFromXml } from '../draft/read-xml.ts';
import { changeRecord, loadRecord, storeFailed } from '../store/repository.ts';
import type { Store } from '../store/store.ts';
import type { Wizard } from '../wizard/wizard.ts';

/** How long a submission may take to be saved. Its hold is settled after twice that, to allow for other clocks. */
const HOLD_LASTS = 15_000;

export interface Hold extends DraftKey {
  /** The reference that the draft has if this submission was saved. */
  readonly reference: string;
  /** An ISO time. The submission must not be saved after it. */
  readonly until: string;
}

interface Count {
  readonly taken: number;
  readonly holds: readonly Hold[];
}

/** The `places` record, by wizard. */
type Counts = Readonly<Record<string, Count | undefined>>;

const countIn = (counts: Counts | undefined, wizard: string): Count | undefined =>
  counts && Object.hasOwn(counts, wizard) ? counts[wizard] : undefined;

async function changeCount(
  store: Store,
  wizard: string,
  change: (count: Count | undefined) => Count | undefined,
): Promise<Count | undefined> {
  const counts = await changeRecord<Counts>(store, 'places', (all) => {
    const before = countIn(all, wizard);
    const after = change(before);
    return after === before ? undefined : { ...all, [wizard]: after };
  }).catch(storeFailed);
  return countIn(counts, wizard);
}

/** A wizard that has no count yet starts from the submissions in the store. */
async function countOf(store: Store, wizard: string): Promise<Count> {
  const recorded = countIn(await loadRecord<Counts>(store, 'places').catch(storeFailed), wizard);
  if (recorded) return recorded;
  const { completionsByDay } = await store.tally(wizard).catch(storeFailed);
  const counted = { taken: [...completionsByDay.values()].reduce((sum, day) => sum + day, 0), holds: [] };
  return (await changeCount(store, wizard, (count) => count ?? counted)) ?? counted;
}

/** At start and after a reload. A wizard without `places` is not counted, so its old count is forgotten. */
export async function recordPlaces(store: Store, wizards: Iterable<Wizard>): Promise<void> {
  // A store of the first release may refuse the record's name.
  const counts = await loadRecord<Counts>(store, 'places').catch(() => undefined);
  for (const { name, places } of wizards) {
    if (places !== undefined) await countOf(store, name);
    else if (countIn(counts, name)) await changeCount(store, name, () => undefined);
  }
}

export async function isFull(store: Store, { name, places }: Wizard): Promise<boolean> {
  if (places === undefined) return false;
  return (countIn(await loadRecord<Counts>(store, 'places').catch(storeFailed), name)?.taken ?? 0) >= places;
}

/** Nothing if every place is taken or held. */
export async function holdPlace(
  store: Store,
  { wizard, id }: DraftKey,
  places: number,
  reference: string,
): Promise<Hold | undefined> {
  const { holds } = await countOf(store, wizard);
  for (const hold of holds.filter(({ until }) => Date.parse(until) + HOLD_LASTS < Date.now()))
    await settleExpired(store, hold);

  const mine = { wizard, id, reference, until: new Date(Date.now() + HOLD_LASTS).toISOString() };
  const count = await changeCount(store, wizard, (current) => {
    if (!current) return current;
    // Two clicks on Submit make two holds, of which only one can be saved.
    const others = new Set(current.holds.map((held) => held.id).filter((other) => other !== id));
    return current.taken + others.size < places ? { ...current, holds: [...current.holds, mine] } : current;
  });
  return count?.holds.some((held) => held.reference === reference) ? mine : undefined;
}

/** Counts the place as taken if the draft was saved under this hold, and otherwise frees it. */
export async function settleHold(
  store: Store,
  settled: Hold,
  draft: Pick<Draft, 'reference'> | undefined,
): Promise<void> {
  await changeCount(store, settled.wizard, (count) => {
    if (!count?.holds.some(({ reference }) => reference === settled.reference)) return count;
    const taken = count.taken + (draft?.reference === settled.reference ? 1 : 0);
    return { taken, holds: count.holds.filter(({ reference }) => reference !== settled.reference) };
  });
}

async function settleExpired(store: Store, hold: Hold): Promise<void> {
  // Taking the draft's lock waits for a save that is under way.
  await store.update(hold, () => undefined).catch(storeFailed);
  const document = await store
    .read(hold)
    .then(async (live) => live ?? (await store.readArchive(hold))?.document)
    .catch(storeFailed);
  const draft = document && tryFromXml(hold, document);
  await settleHold(store, hold, draft instanceof DamagedDraftError ? hold : draft);
}
