// All that is held on one person: to see, to download and to erase.

import { sendRedirect } from '../http/responses.ts';
import { type ConsoleRequest, show } from './console-request.ts';
import { addressWith } from './search-words.ts';

/** Any of the matches may be somebody else, so they are not split into pages. */
const MOST_SHOWN = 1000;

export function postPerson(request: ConsoleRequest): void {
  sendRedirect(request.ctx, addressWith(request, '/person', [['person', request.input.get('person') ?? '']]));
}

export async function getPerson(request: ConsoleRequest): Promise<void> {
  const person = request.input.get('person')?.trim() ?? '';
  const { total, items } = person
    ? await request.drafts.list({ person }, { limit: MOST_SHOWN })
    : { total: 0, items: [] };
  show(request, 'person', { title: 'One person’s data', person, total, items });
}
