// The addresses of a wizard's pages, with whatever must travel in them.

import { queryOf } from '../../http/address.ts';
import { position, type Target } from '../../wizard/navigation.ts';
import type { Place } from '../../wizard/place.ts';
import type { FormRequest } from './form-request.ts';
import { switchedLocale } from './language.ts';
import { isTracked, TICKET, ticketFor, tracksInAddress } from './tracking.ts';

export type Query = Readonly<Record<string, string | undefined>>;

/** What the sequencer's own pages put in a query, and never carry on to the next page by themselves. */
const OWN_PARAMETERS: Query = { entry: undefined, from: undefined, errors: undefined, remove: undefined };

export const FROM_REVIEW: Query = { from: 'review' };

/** Whether the person is changing an answer from the review page. */
export function isChanging({ ctx }: FormRequest): boolean {
  return queryOf(ctx, 'from') === 'review';
}

/** `path` is relative to the wizard's own address. */
export function href(request: FormRequest, path = '', query: Query = {}): string {
  const { ctx, wizard, base, session } = request;
  // Until the first save, `prefill` is asked on every request and may be reading the query.
  const carried = wizard.prefill && session.state === 'new' ? ctx.querystring : '';
  const inUrl = tracksInAddress(request, session.user);
  const address = path ? `${base}/${path}` : base;
  if (!carried && !inUrl && !Object.values(query).some(Boolean)) return address;

  const params = new URLSearchParams(carried);
  const tracking = {
    [TICKET]: inUrl && isTracked(request) ? ticketFor(request) : undefined,
    lang: inUrl ? switchedLocale(ctx, wizard)?.language : undefined,
  };
  const all: Query = Object.assign({}, OWN_PARAMETERS, tracking, query);
  for (const [name, value] of Object.entries(all)) {
    if (value === undefined) params.delete(name);
    else params.set(name, value);
  }
  return params.size > 0 ? `${address}?${params}` : address;
}

/** A change from the review page travels from step to step until the person is back there. */
export function hrefTo(request: FormRequest, target: Target, query?: Query): string {
  if (typeof target === 'string') return href(request, target === 'tasks' ? '_/tasks' : target, query);
  const from = isChanging(request) ? 'review' : undefined;
  return href(request, target.step.id, { entry: target.entry, from, ...query });
}

/** Where a step's form posts. It names even an unsaved draft, so that five clicks reach one draft and not five. */
export function actionOf(request: FormRequest, place: Place, query?: Query): string {
  return hrefTo(request, place, isTracked(request) ? query : { ...query, [TICKET]: ticketFor(request) });
}

/** The same page in the JSON API. A client posts to this address too. */
export function apiHref(request: FormRequest, target: Target | 'done', query?: Query): string {
  if (typeof target === 'string') return href(request, `_/api/${target === 'tasks' ? '_tasks' : target}`);
  const from = isChanging(request) ? 'review' : undefined;
  const ticket = isTracked(request) ? {} : { [TICKET]: ticketFor(request) };
  return href(request, `_/api/${target.step.id}`, { entry: target.entry, from, ...ticket, ...query });
}

/** Where the person belongs, given the page that they `wanted`. */
export function positionHref(request: FormRequest, wanted?: Place): string {
  const { journey } = request.session;
  if (journey.draft.status === 'completed') return href(request, 'done');
  return hrefTo(request, position(journey, wanted), { from: undefined });
}

export function uploadHref(request: FormRequest, id: string): string {
  return href(request, `_/files/${id}`);
}
