// What ties a browser to its draft: the ticket, in a cookie or in the address, and the CSRF token.

import { readTicket, type Ticket, writeTicket } from '../../access/tickets.ts';
import { isSecure, queryOf } from '../../http/address.ts';
import { cookiesNamed, setCookie } from '../../http/cookies.ts';
import type { FormRequest, WizardRequest } from './form-request.ts';
import { LANGUAGE_COOKIE, switchedLocale } from './language.ts';

export const TICKET = 'sequencefile';

/** The most that browsers keep a cookie. */
const COOKIE_SECONDS = 400 * 86_400;

/** With `drafts: many` each tab of a signed-in person may be at another draft, which only the address can tell. */
export function tracksInAddress({ services, wizard }: WizardRequest, user: string | undefined): boolean {
  return services.tracking === 'url' || (wizard.drafts === 'many' && user !== undefined);
}

export function ticketSent(request: WizardRequest, user: string | undefined): Ticket | undefined {
  const { ctx, services, wizard } = request;
  const texts = tracksInAddress(request, user) ? [queryOf(ctx, TICKET) ?? ''] : cookiesNamed(ctx, TICKET).slice(0, 5);
  return readTicket(services.keyring, wizard.name, texts);
}

export function ticketFor({ services, wizard, session }: FormRequest): string {
  return writeTicket(services.keyring, wizard.name, { id: session.journey.draft.id, saved: session.state !== 'new' });
}

/** An address carries no id before the first save, so that passing on the link to an empty form shares nothing. */
export function isTracked(request: FormRequest): boolean {
  const { user, state } = request.session;
  return !tracksInAddress(request, user) || state !== 'new';
}

export function renewCookies(request: FormRequest): void {
  const { ctx, services, wizard, base } = request;
  if (tracksInAddress(request, request.session.user) || ctx.headerSent) return;
  const scope = {
    path: base,
    secure: isSecure(ctx, services),
    seconds: services.tracking === 'cookie' ? COOKIE_SECONDS : undefined,
  };
  const ticket = ticketFor(request);
  // A slow POST must not bring back a cookie that another tab has replaced meanwhile. The GET after it renews.
  if (ctx.method !== 'POST' || !cookiesNamed(ctx, TICKET).includes(ticket)) setCookie(ctx, TICKET, ticket, scope);
  const switched = switchedLocale(ctx, wizard);
  if (switched) setCookie(ctx, LANGUAGE_COOKIE, switched.language, scope);
}

/** What a CSRF token may be tied to: the draft, which it then lasts as long as, or before any is tracked, the user. */
function csrfOwners(request: FormRequest): string[] {
  const { session } = request;
  const draft = isTracked(request) ? [session.journey.draft.id] : [];
  return tracksInAddress(request, session.user) ? [...draft, `user ${session.user}`] : draft;
}

export function csrfToken(request: FormRequest): string {
  return request.services.keyring.sign('csrf', request.wizard.name, csrfOwners(request)[0] ?? '');
}

export function hasCsrfToken(request: FormRequest): boolean {
  const { ctx, services, wizard, inputs } = request;
  const token = inputs.get('_csrf') ?? ctx.get('X-CSRF-Token');
  return csrfOwners(request).some((owner) => services.keyring.verify(token, 'csrf', wizard.name, owner));
}
