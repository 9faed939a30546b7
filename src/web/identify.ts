import { collect } from '../common/async.ts';
import { SequencerError } from '../common/errors.ts';
import { storable } from '../common/text.ts';
import type { Draft } from '../draft/draft.ts';
import { DamagedDraftError } from '../draft/element.ts';
import { tryFromXml } from '../draft/read-xml.ts';
import { recall } from '../draft/recent.ts';
import { toValue } from '../fields/value.ts';
import { loadDraft, storeFailed, wasRemoved } from '../store/repository.ts';
import { save, touch } from './save.ts';
import { readTicket } from './ticket.ts';
import type { Visit } from './visit.ts';

/** Finds the visitor's draft: by their ticket, and by their account if they have one. */
export async function identify(visit: Visit): Promise<void> {
  visit.user = await userOf(visit);
  await followTicket(visit);
  if (visit.user !== undefined && !visit.draft.playback) await followAccount(visit, visit.user);
  if (visit.standing === 'new') await prefill(visit);
}

async function userOf({ site, ctx }: Visit): Promise<string | undefined> {
  const user: unknown = await site.identify?.(ctx);
  if (!user && user !== 0) return undefined;
  // An object would become "[object Object]", and all its users would share one draft.
  if (['string', 'number'].includes(typeof user) && storable(String(user)) === String(user)) return String(user);
  throw new SequencerError(
    '"identify" must return the user\'s id as a number or as text without control characters, or nothing.',
  );
}

async function followTicket(visit: Visit): Promise<void> {
  const { site, wizard } = visit;
  const ticket = readTicket(visit.ctx, site, wizard.name);
  if (!ticket) return visit.attachEmpty();
  try {
    const key = { wizard: wizard.name, id: ticket.id };
    const draft = await loadDraft(site.store, key);
    // Anyone may have been given the address of an empty form, so opening it starts a draft of their own.
    const mayBeShared = site.tracking === 'url' && visit.ctx.method !== 'POST';
    // The first page's address never learns that its draft was saved, as a cookie does.
    const wasSaved = async (): Promise<boolean> =>
      ticket.saved || (site.tracking === 'url' && !mayBeShared && (await wasRemoved(site.store, key)));
    if (!draft && (await wasSaved())) visit.attachEmpty('gone', ticket.id);
    else if (!draft) visit.attachEmpty('new', mayBeShared ? undefined : ticket.id);
    else if (mayOpen(visit, draft)) visit.attach(draft);
    else visit.attachEmpty();
  } catch (error) {
    const damaged = error instanceof DamagedDraftError;
    visit.attachEmpty(damaged ? 'damaged' : 'unknown', ticket.id);
    if (!damaged) throw error;
    site.logger.warn(`${wizard.name}/${ticket.id}: ${error.message} "koa-sequencer show ${ticket.id}" tells why.`);
  }
}

export function mayOpen({ user }: Visit, draft: Draft): boolean {
  return draft.user === undefined || draft.user === user;
}

/** An account's draft is the one that it saved last, on whichever device. */
async function followAccount(visit: Visit, user: string): Promise<void> {
  const stored = await collect(visit.site.store.find({ wizard: visit.wizard.name, user })).catch(storeFailed);
  const owned = stored
    .map((found) => recall(found, found.document) ?? tryFromXml(found, found.document))
    .filter((draft): draft is Draft => !(draft instanceof DamagedDraftError))
    .sort((a, b) => (b.completed ?? b.updated).localeCompare(a.completed ?? a.updated));
  const open = owned.filter(({ status }) => status === 'draft');
  if (!isAnonymous(visit)) {
    // An older submission must not pass for the draft that has gone.
    const [latest] = visit.standing === 'gone' ? open : owned;
    if (latest && visit.standing !== 'damaged') visit.attach(latest);
  } else if (open.length === 0 && !visit.isPaused) {
    // The one write that a GET can make. After a pause the draft may be a stranger's, and only a save adopts it.
    await save(visit, touch);
  }
  visit.others = open.filter(({ id }) => id !== visit.draft.id);
}

/** Whether the browser holds an open draft that no account has adopted. */
export function isAnonymous({ standing, draft }: Visit): boolean {
  return standing === 'stored' && draft.status === 'draft' && draft.user === undefined;
}

export async function prefill(visit: Visit): Promise<void> {
  if (!visit.wizard.prefill) return;
  const given = Object.entries((await visit.wizard.prefill(visit.ctx)) ?? {}).filter(
    ([, value]) => value !== undefined,
  );
  visit.attach({ ...visit.draft, values: new Map(given.map(([name, value]) => [name, toValue(name, value)])) }, 'new');
}
