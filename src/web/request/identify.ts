// Finds the draft of whoever sends a request: by their ticket, and by their account if they have one.

import { collect } from '../../common/async.ts';
import { SequencerError } from '../../common/errors.ts';
import { storable } from '../../common/text.ts';
import type { Draft } from '../../draft/draft.ts';
import { DamagedDraftError } from '../../draft/element.ts';
import { tryFromXml } from '../../draft/read-xml.ts';
import { recall } from '../../draft/recent.ts';
import { toValue } from '../../fields/value.ts';
import { Journey } from '../../journey/journey.ts';
import { perform } from '../../journey/perform.ts';
import { loadDraft, storeFailed, wasRemoved } from '../../store/repository.ts';
import { actorOf, type WizardRequest } from './form-request.ts';
import { emptySession, isAnonymous, isPaused, mayOpen, type Session, withJourney } from './session.ts';
import { ticketSent, tracksInAddress } from './tracking.ts';

export async function identify(request: WizardRequest): Promise<Session> {
  const user = await userOf(request);
  const byTicket = await followTicket(request, user);
  const usesAccount = user !== undefined && !byTicket.journey.draft.playback;
  const follow = request.wizard.drafts === 'many' ? adoptFromCookie : followAccount;
  const session = usesAccount ? await follow(request, byTicket, user) : byTicket;
  return session.state === 'new' ? prefill(request, session) : session;
}

export async function userOf({ services, ctx }: WizardRequest): Promise<string | undefined> {
  const user: unknown = await services.identify?.(ctx);
  if (!user && user !== 0) return undefined;
  // An object would become "[object Object]", and all its users would share one draft.
  if (['string', 'number'].includes(typeof user) && storable(String(user)) === String(user)) return String(user);
  throw new SequencerError(
    '"identify" must return the user\'s id as a number or as text without control characters, or nothing.',
  );
}

async function followTicket(request: WizardRequest, user: string | undefined): Promise<Session> {
  const { ctx, services, wizard } = request;
  const ticket = ticketSent(request, user);
  if (!ticket) return emptySession(wizard, user);
  const key = { wizard: wizard.name, id: ticket.id };
  try {
    const draft = await loadDraft(services.store, key);
    if (draft && !mayOpen(user, draft)) return emptySession(wizard, user);
    if (draft) return { user, state: 'stored', journey: new Journey(wizard, draft), others: [] };
  } catch (error) {
    if (!(error instanceof DamagedDraftError)) throw error;
    services.logger.warn(`${wizard.name}/${key.id}: ${error.message} "koa-sequencer show ${key.id}" tells why.`);
    return emptySession(wizard, user, 'damaged', key.id);
  }

  if (ticket.saved) return emptySession(wizard, user, 'gone', key.id);
  if (!tracksInAddress(request, user)) return emptySession(wizard, user, 'new', key.id);
  // Anyone may have been given the address of an empty form, so opening it starts a draft of their own.
  if (ctx.method !== 'POST') return emptySession(wizard, user);
  // Unlike a cookie, the address that the first page posts to never learns that its draft was saved.
  return emptySession(wizard, user, (await wasRemoved(services.store, key)) ? 'gone' : 'new', key.id);
}

/** With `drafts: many` the address names the draft. One that was begun before signing in becomes one more of them. */
async function adoptFromCookie(request: WizardRequest, byTicket: Session, user: string): Promise<Session> {
  if (byTicket.state !== 'new' || request.ctx.method === 'POST') return byTicket;
  const begun = { ...(await followTicket(request, undefined)), user };
  return isAnonymous(begun) && !begun.journey.draft.playback ? adopt(request, begun, []) : byTicket;
}

async function followAccount(request: WizardRequest, byTicket: Session, user: string): Promise<Session> {
  const owned = await draftsOf(request, user);
  const open = owned.filter(({ status }) => status === 'draft');
  const session = isAnonymous(byTicket) ? await adopt(request, byTicket, open) : openLatest(request, byTicket, owned);
  return { ...session, others: open.filter(({ id }) => id !== session.journey.draft.id) };
}

/** An account's drafts and submissions, the last saved first. */
export async function draftsOf({ services, wizard }: WizardRequest, user: string): Promise<Draft[]> {
  const stored = await collect(services.store.find({ wizard: wizard.name, user })).catch(storeFailed);
  return stored
    .map((found) => recall(found, found.document) ?? tryFromXml(found, found.document))
    .filter((draft): draft is Draft => !(draft instanceof DamagedDraftError))
    .sort((a, b) => (b.completed ?? b.updated).localeCompare(a.completed ?? a.updated));
}

/** An account's draft is the one that it saved last, on whichever device. */
function openLatest({ wizard }: WizardRequest, session: Session, owned: readonly Draft[]): Session {
  // An older submission must not pass for the draft that has gone.
  const latest = owned.find(({ status }) => status === 'draft' || session.state !== 'gone');
  return latest && session.state !== 'damaged' ? withJourney(session, new Journey(wizard, latest)) : session;
}

/** The one write that a GET can make. After a pause the draft may be a stranger's, and only a save adopts it. */
async function adopt(request: WizardRequest, session: Session, open: readonly Draft[]): Promise<Session> {
  if (open.length > 0 || isPaused(session, request.services)) return session;
  const { journey } = await perform(request.services, actorOf(request, session), session.journey, { type: 'claim' });
  return withJourney(session, journey);
}

/** A new draft with the wizard's starting values. */
export async function prefill({ ctx, wizard }: WizardRequest, session: Session): Promise<Session> {
  if (!wizard.prefill) return session;
  const given = Object.entries((await wizard.prefill(ctx)) ?? {}).filter(([, value]) => value !== undefined);
  const values = new Map(given.map(([name, value]) => [name, toValue(name, value)]));
  return withJourney(session, new Journey(wizard, { ...session.journey.draft, values }));
}
