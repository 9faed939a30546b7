import { isBrowserPage, queryOf } from './address.ts';
import { redirect } from './http.ts';
import { seal, unseal } from './seal.ts';
import type { Query, Visit } from './visit.ts';

// A page drawn in answer to a POST stays in a browser's history as that POST, and Back then asks to send it again. So
// a browser is redirected to the page, and the errors travel in the address. They show until the draft is next saved.

/** Proxies refuse addresses from about 4 KB. */
const LONGEST = 2000;

function purposeOf({ wizard, draft }: Visit, path: string): string[] {
  // Without cookies, a draft has no lasting id until it is saved.
  return ['errors', wizard.name, path, draft.revision > 0 ? `${draft.id} ${draft.revision}` : ''];
}

/** False if the errors must be drawn at once: for a client that is no browser, or if they are too many. */
export function redirectWithErrors(visit: Visit, path: string, query: Query, errors: unknown): boolean {
  if (!isBrowserPage(visit.ctx)) return false;
  const sealed = seal(visit.site.keyring, purposeOf(visit, path), errors);
  if (sealed.length > LONGEST) return false;
  redirect(visit.ctx, visit.href(path, { ...query, errors: sealed }));
  return true;
}

export function carriedErrors<T>(visit: Visit, path: string): T | undefined {
  const sealed = queryOf(visit.ctx, 'errors');
  return sealed ? unseal<T>(visit.site.keyring, purposeOf(visit, path), sealed) : undefined;
}
