// When a form opens and closes, in words, for pages and mail alike.

import { todayAt } from '../fields/calendar.ts';
import type { Wording } from './wording.ts';

type Setting = Pick<Wording, 'wizard' | 'locale'>;

/** By wizard's zone and language. */
const formats = new Map<string, Intl.DateTimeFormat>();

export function momentInWords(moment: Date, { wizard, locale }: Setting): string {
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
export function closingInWords(closes: Date, setting: Setting): string {
  const lastMinute = new Date(closes.getTime() - 60_000);
  const { timezone } = setting.wizard;
  const isMidnight = todayAt(lastMinute, timezone).today !== todayAt(closes, timezone).today;
  return momentInWords(isMidnight ? lastMinute : closes, setting);
}
