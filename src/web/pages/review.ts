import { position } from '../../wizard/navigation.ts';
import { carriedErrors } from '../reply/carried-errors.ts';
import { page, type Reply, redirectToPosition } from '../reply/reply.ts';
import type { FormRequest } from '../request/form-request.ts';
import type { ErrorLine } from '../views/page-data.ts';
import { reviewView } from '../views/review-view.ts';
import { saveForLater } from './later.ts';
import { submit } from './move-on.ts';

export function getReview(request: FormRequest): Reply {
  // Even a wizard without a review page shows it with what its validator objects to.
  const errors = carriedErrors<ErrorLine[]>(request, 'review');
  if (errors) return page(request, 'review', { ...reviewView(request), errors });
  const isReady = position(request.session.journey) === 'review';
  return isReady ? page(request, 'review', reviewView(request)) : redirectToPosition(request);
}

export function postReview(request: FormRequest): Promise<Reply> {
  const { inputs } = request;
  return inputs.get('_action') === 'later' ? saveForLater(request) : submit(request, inputs.get('_shown') ?? undefined);
}
