// Times for an office to read, in the zone of the wizard that they belong to.

import { LRUCache } from 'lru-cache';
import { count } from '../common/text.ts';

const formats = new LRUCache<string, Intl.DateTimeFormat>({
  max: 100,
  memoMethod: (timeZone) =>
    new Intl.DateTimeFormat('en-GB', {
      timeZone,
      year: 'numeric',
      month: '2-digit',
      day: '2-digit',
      hour: '2-digit',
      minute: '2-digit',
      timeZoneName: 'short',
    }),
});

/** As `2030-12-31 17:00 GMT`, which no country reads as another day. */
export function zonedTime(iso: string | undefined, zone: string): string {
  if (!iso) return '';
  const parts = formats.memo(zone).formatToParts(new Date(iso));
  const { year, month, day, hour, minute, timeZoneName } = Object.fromEntries(
    parts.map(({ type, value }) => [type, value]),
  );
  return `${year}-${month}-${day} ${hour}:${minute} ${timeZoneName}`;
}

const UNITS = { day: 86_400_000, hour: 3_600_000, minute: 60_000, second: 1000 };

/** In the largest unit of which it has two. */
export function lengthInWords(milliseconds: number): string {
  const [unit, size] = Object.entries(UNITS).find(([, size]) => milliseconds >= 2 * size) ?? ['second', 1000];
  return count(Math.round(milliseconds / size), unit);
}
