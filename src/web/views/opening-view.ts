// What pages say of when a form opens and closes.

import type { Closure } from '../../wizard/opening.ts';
import { closingInWords, momentInWords } from '../../wizard/opening-words.ts';
import type { FormRequest } from '../request/form-request.ts';
import type { Message } from './page-data.ts';

/** For the pages of a form that is being filled in. */
export function deadlineOf(request: FormRequest): string | undefined {
  const { wizard, session, locale } = request;
  const { closes } = wizard.opening;
  if (!closes || session.journey.draft.status !== 'draft') return undefined;
  return locale.say('closes', { time: closingInWords(closes, request) });
}

export function closedView(request: FormRequest, closure: Closure): Message {
  const { wizard, session, locale } = request;
  const { opens, closes } = wizard.opening;
  const time = closure === 'early' ? opens && momentInWords(opens, request) : closes && closingInWords(closes, request);
  const kept = session.state === 'stored' ? [locale.say('closed.kept')] : [];
  return {
    title: locale.say(`closed.${closure}.title`),
    paragraphs: [locale.say(`closed.${closure}.text`, { time: time ?? '' }), ...kept],
  };
}
