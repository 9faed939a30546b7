// A page drawn in answer to a POST stays in a browser's history as that POST, and Back then asks to send it again. So
// a browser is redirected to the page, and the errors travel in the address. They show until the draft is next saved.

import { seal, unseal } from '../../access/seal.ts';
import { isBrowserPage, queryOf } from '../../http/address.ts';
import type { FormRequest } from '../request/form-request.ts';
import { type Reply, redirect } from './reply.ts';

/** Proxies refuse addresses from about 4 KB. */
const LONGEST = 2000;

/** `page` keeps one page's errors from being read as another's. */
function purposeOf({ wizard, session }: FormRequest, page: string): string[] {
  const { id, revision } = session.journey.draft;
  // Without cookies, a draft has no lasting id until it is saved.
  return ['errors', wizard.name, page, revision > 0 ? `${id} ${revision}` : ''];
}

/** Nothing if the errors must be drawn at once: for a client that is no browser, or if they are too many. */
export function redirectWithErrors(
  request: FormRequest,
  page: string,
  address: string,
  errors: unknown,
): Reply | undefined {
  if (!isBrowserPage(request.ctx)) return undefined;
  const sealed = seal(request.services.keyring, purposeOf(request, page), errors);
  if (sealed.length > LONGEST) return undefined;
  return redirect(request, `${address}${address.includes('?') ? '&' : '?'}errors=${sealed}`);
}

export function carriedErrors<T>(request: FormRequest, page: string): T | undefined {
  const sealed = queryOf(request.ctx, 'errors');
  return sealed ? unseal<T>(request.services.keyring, purposeOf(request, page), sealed) : undefined;
}
