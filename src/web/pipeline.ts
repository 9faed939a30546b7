import { discardUploads, StoreError } from '../store/repository.ts';
import { reachable } from '../wizard/navigation.ts';
import type { Step } from '../wizard/wizard.ts';
import { isForeign, isSecure } from './address.ts';
import { explainParserErrors } from './body-parsers.ts';
import { readForm } from './form.ts';
import { cookiesNamed, redirect, setCookie } from './http.ts';
import { identify, isAnonymous } from './identify.ts';
import { Intake } from './intake.ts';
import { LANGUAGE_COOKIE, localeCalled, switchedLocale } from './language.ts';
import { showRefusal } from './pages/refused.ts';
import { Refusal, toRefusal } from './refusal.ts';
import { steer } from './render.ts';
import { TICKET } from './ticket.ts';
import type { Visit } from './visit.ts';

/** The most that browsers keep a cookie. */
const COOKIE_SECONDS = 400 * 86_400;

export interface Destination {
  /** The draft that the page is for. With `anything`, even one that is gone or damaged. */
  readonly needs: 'open' | 'completed' | 'sound' | 'anything';
  readonly step?: Step;
  answer(visit: Visit, intake: Intake): void | Promise<void>;
}

/** The way of every request: identify, read, guard, answer. */
export async function handle(visit: Visit, destination: Destination): Promise<void> {
  const { ctx, site } = visit;
  ctx.set('Cache-Control', 'no-store');
  ctx.set('Referrer-Policy', site.tracking === 'url' ? 'no-referrer' : 'same-origin');
  explainParserErrors(ctx, site);
  let intake: Intake | undefined;
  let keepsCookie = false;
  try {
    // If the store is down the body must still be read, or what was typed would be lost.
    const failure = await identify(visit).catch((error: unknown) => toRefusal(error) ?? Promise.reject(error));
    keepsCookie = failure !== undefined;
    intake = intakeFor(visit, destination.step);
    if (ctx.method === 'POST') await readPost(visit, intake);
    if (failure || intake.failure) throw failure ?? intake.failure;
    if (ctx.method === 'POST') checkToken(visit);
    if (admit(visit, destination)) await destination.answer(visit, intake);
  } catch (error) {
    const refusal = toRefusal(error);
    if (!refusal) throw error;
    // Another site's POST comes without the cookie. Answering it with a new one would cut the person off their draft.
    keepsCookie ||= ctx.method === 'POST' && isForeign(ctx, site);
    if (refusal.reason === 'unavailable')
      site.logger.error(`${visit.wizard.name}/${visit.draft.id}: ${refusal.message}`);
    showRefusal(visit, refusal, destination.step, intake);
    // A save that failed late may have reached the disk, so its files are left for the sweep to judge.
    if (error instanceof StoreError && error !== intake?.failure) intake = undefined;
  } finally {
    await discardUploads(site.store, visit.draft, intake?.received.map(({ upload }) => upload) ?? [], visit.draft);
  }
  if (!keepsCookie) renewCookies(visit);
}

function intakeFor(visit: Visit, step: Step | undefined): Intake {
  const { ctx, site, wizard, draft, standing } = visit;
  const open = step && ctx.method === 'POST' && ['new', 'stored'].includes(standing) && draft.status === 'draft';
  return new Intake(
    site.store,
    step?.fields ?? [],
    open && reachable(wizard, visit.route, step.id) ? draft : undefined,
  );
}

async function readPost(visit: Visit, intake: Intake): Promise<void> {
  visit.form = await readForm(visit.ctx, intake);
  // Numbers are read as the page that drew them wrote them, whatever another tab has switched to since.
  visit.locale = localeCalled(visit.wizard, visit.form.get('_lang')) ?? visit.locale;
}

function checkToken({ ctx, site, form, csrfScopes }: Visit): void {
  const token = form.get('_csrf') ?? ctx.get('X-CSRF-Token');
  if (csrfScopes.some((scope) => site.keyring.verify(token, ...scope))) return;
  if (isForeign(ctx, site)) throw new Refusal('foreign');
  throw new Refusal(site.tracking !== 'url' && cookiesNamed(ctx, TICKET).length === 0 ? 'cookies' : 'token');
}

/** Whether the page is for a draft that stands as the visitor's does. If not, they are sent elsewhere. */
function admit(visit: Visit, { needs }: Destination): boolean {
  const { ctx, standing, draft } = visit;
  if (needs === 'anything') return true;
  if (standing === 'gone' || standing === 'damaged') throw new Refusal(standing);
  if (needs === 'sound') return true;
  if (ctx.method !== 'POST' && visit.others.length > 0 && isAnonymous(visit) && !draft.playback)
    redirect(ctx, visit.href('_/choose'));
  else if ((draft.status === 'completed') !== (needs === 'completed')) steer(visit);
  else return true;
  return false;
}

function renewCookies(visit: Visit): void {
  const { ctx, site, wizard } = visit;
  if (site.tracking === 'url' || ctx.headerSent) return;
  const scope = {
    path: visit.base,
    secure: isSecure(ctx, site),
    seconds: site.tracking === 'cookie' ? COOKIE_SECONDS : undefined,
  };
  // A slow POST must not bring back a cookie that another tab has replaced meanwhile. The GET after it renews.
  if (ctx.method !== 'POST' || !cookiesNamed(ctx, TICKET).includes(visit.ticket))
    setCookie(ctx, TICKET, visit.ticket, scope);
  const switched = switchedLocale(ctx, wizard);
  if (switched) setCookie(ctx, LANGUAGE_COOKIE, switched.language, scope);
}
