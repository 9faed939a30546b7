// What `review.eta` gets.

import { reachable } from '../../wizard/navigation.ts';
import { type Place, pagesOf, splitKey } from '../../wizard/place.ts';
import { type Row, reviewOf } from '../../wizard/presentation.ts';
import { digestOf } from '../../wizard/stored.ts';
import { quote, reviewTitle } from '../../wizard/wording.ts';
import { FROM_REVIEW, href, hrefTo, uploadHref } from '../request/addresses.ts';
import type { FormRequest } from '../request/form-request.ts';
import { type PageData, pageText, wordingFor } from './page-data.ts';
import { backHref } from './step-frame.ts';

export interface ReviewView extends PageData {
  readonly action: string;
  readonly hidden: { readonly _shown: string };
  readonly back: string | undefined;
  readonly sections: readonly {
    readonly title: string;
    readonly rows: readonly (Row & { readonly files: readonly { filename: string; href: string }[] })[];
    readonly href: string | undefined;
    /** Whether a change to its page was begun and left. */
    readonly unfinished: boolean;
  }[];
}

export function reviewView(request: FormRequest): ReviewView {
  const { wizard, draft, route } = request.session.journey;
  const wording = wordingFor(request, route.visible);
  const edited = new Set([...draft.unfinished.keys()].map((key) => splitKey(key).stepId));
  return {
    title: quote(reviewTitle(wizard, request.locale), wording),
    ...pageText(typeof wizard.review === 'object' ? wizard.review.text : undefined, wording),
    inFlow: true,
    action: href(request, 'review'),
    address: href(request, 'review'),
    hidden: { _shown: digestOf(route.answers) },
    back: backHref(request, 'review'),
    sections: reviewOf(route, wording).map(({ step, title, rows }) => ({
      title,
      rows: rows.map((row) => ({
        files: row.uploads.map(({ id, filename }) => ({ filename, href: uploadHref(request, id) })),
        ...row,
      })),
      href: changeHref(request, step && { step }),
      unfinished: step !== undefined && pagesOf(step).some(({ id }) => edited.has(id)),
    })),
  };
}

/** The address of a Change link; nothing if the page does not open. */
export function changeHref(request: FormRequest, place: Place | undefined): string | undefined {
  return place && reachable(request.session.journey, place) && hrefTo(request, place, FROM_REVIEW);
}
