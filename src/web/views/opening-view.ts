// What pages say of when a form opens and closes.

import { todayAt } from '../../fields/calendar.ts';
import type { Closure } from '../../wizard/opening.ts';
import type { FormRequest } from '../request/form-request.ts';
import type { Message } from './page-data.ts';

/** By wizard's zone and language. */
const formats = new Map<string, Intl.DateTimeFormat>();

function inWords(moment: Date, { wizard, locale }: FormRequest): string {
  const key = `${wizard.timezone} ${locale.tag}`;
  const format =
    formats.get(key) ??
    new Intl.DateTimeFormat(locale.tag, {
      timeZone: wizard.timezone,
      calendar: 'gregory',
      year: 'numeric',
      month: 'long',
      day: 'numeric',
      hour: 'numeric',
      minute: '2-digit',
      timeZoneName: 'short',
    });
  formats.set(key, format);
  return format.format(moment);
}

/** "31 March at 23:59" cannot be misread, as "1 April at 00:00" can. */
function closingInWords(closes: Date, request: FormRequest): string {
  const lastMinute = new Date(closes.getTime() - 60_000);
  const { timezone } = request.wizard;
  const isMidnight = todayAt(lastMinute, timezone).today !== todayAt(closes, timezone).today;
  return inWords(isMidnight ? lastMinute : closes, request);
}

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
  const time = closure === 'early' ? opens && inWords(opens, request) : closes && closingInWords(closes, request);
  const kept = session.state === 'stored' ? [locale.say('closed.kept')] : [];
  return {
    title: locale.say(`closed.${closure}.title`),
    paragraphs: [locale.say(`closed.${closure}.text`, { time: time ?? '' }), ...kept],
  };
}
