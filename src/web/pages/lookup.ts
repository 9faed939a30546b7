// Look-ups as a person meets them: after Continue, and on the page that offers another try.

import { lookupResult, runLookups } from '../../journey/lookups.ts';
import { reachable } from '../../wizard/navigation.ts';
import type { Problems } from '../../wizard/page-state.ts';
import { keyOf, type Place } from '../../wizard/place.ts';
import { redirectWithErrors } from '../reply/carried-errors.ts';
import { page, type Reply } from '../reply/reply.ts';
import { hrefTo } from '../request/addresses.ts';
import { actorOf, type FormRequest, run, withSession } from '../request/form-request.ts';
import { withJourney } from '../request/session.ts';
import { LOOKUP_FAILED, stepView } from '../views/step-view.ts';

/** `saved` is the request once the page at `sent` has been saved, and `before` as it came. */
export async function lookUp(
  before: FormRequest,
  saved: FormRequest,
  sent: Place,
): Promise<{ after: FormRequest; failed?: Place }> {
  const { services, inputs } = saved;
  const open = reachable(saved.session.journey, sent);
  const goesWithout = open?.awaits && open.step.lookup?.fallback && inputs.get('_action') === 'fallback';
  const request = goesWithout
    ? (await run(saved, { type: 'note-lookup', place: sent, lookup: lookupResult(open) })).after
    : saved;

  const journeys = { before: before.session.journey, saved: request.session.journey, sent };
  const { journey, failed } = await runLookups(services, actorOf(request, request.session), journeys);
  return { after: withSession(request, withJourney(request.session, journey)), failed };
}

export function lookupProblems({ locale }: FormRequest): Problems {
  return new Map([[LOOKUP_FAILED, { code: 'invalid', text: locale.say('lookup.failed') }]]);
}

export function lookupFailed(request: FormRequest, place: Place): Reply {
  const problems = lookupProblems(request);
  return (
    redirectWithErrors(request, keyOf(place), hrefTo(request, place), [...problems]) ??
    page(request, 'step', stepView(request, place, { problems }), 502)
  );
}
