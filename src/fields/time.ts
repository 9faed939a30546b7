import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { plainSpelling } from '../common/characters.ts';
import { type FieldType, limitAsAnswer, outside, type Result, refuse, textOf } from './field.ts';
import { plainText } from './value.ts';

const ISO_TIME = /^([01]\d|2[0-3]):[0-5]\d$/;
export const isTime = (value: unknown): value is string => typeof value === 'string' && ISO_TIME.test(value);

// The words of the built-in languages. Welsh has yb for am, and yp or yh for pm.
const NOON = /^(?:(?:12 )?noon|midday|midi|mediod[ií]a|(?:canol|hanner) dydd)$/;
const MIDNIGHT = /^(?:(?:12 )?midnight|minuit|medianoche|(?:canol|hanner) nos)$/;
const CLOCK =
  /^(?<hours>\d\d?)(?: ?(?:[:.,h時时시]|heures?)? ?(?<minutes>\d\d)(?::00| ?min|[分분])?)? ?(?:(?<half>[ap])\.? ?(?:m\.?)?|y\.?(?<welshHalf>[bph])\.?|(?:h|hr?s)\.?|uhr|heures?|horas?|[時时시])?$/;
const WELSH_HALVES: Readonly<Record<string, string>> = { b: 'a', p: 'p', h: 'p' };

const toTime = (hours: number, minutes: string): string => `${String(hours).padStart(2, '0')}:${minutes}`;

function readTime(typed: string): Result<string> {
  const text = plainSpelling(typed).toLowerCase();
  if (NOON.test(text)) return { value: '12:00' };
  if (MIDNIGHT.test(text)) return { value: '00:00' };
  const clock = CLOCK.exec(text)?.groups;
  if (!clock) return refuse('invalid');

  const { minutes = '00', welshHalf = '', half = WELSH_HALVES[welshHalf] } = clock;
  const hours = Number(clock.hours);
  const isOnClockFace = hours >= 1 && hours <= 12;
  if (isOnClockFace && hours < 12 && text === String(hours))
    return { problem: { code: 'ambiguous', blanks: { small: toTime(hours, '00'), large: toTime(hours + 12, '00') } } };
  // 17:30pm says the same thing twice, and 17:30am contradicts itself.
  if (half && !isOnClockFace && (half === 'a') !== (hours === 0)) return refuse('invalid');
  const value = toTime(half && isOnClockFace ? (hours % 12) + (half === 'p' ? 12 : 0) : hours, minutes);
  if (value === '24:00') return { value: '00:00' };
  return isTime(value) ? { value } : refuse('invalid');
}

const formats = new LRUCache<string, Intl.DateTimeFormat>({
  max: 100,
  memoMethod: (tag) => new Intl.DateTimeFormat(tag, { timeStyle: 'short', timeZone: 'UTC' }),
});

const notTime = 'must be a time such as 09:30';
const limit = z.string(notTime).regex(ISO_TIME, notTime);

export const time: FieldType<string> = {
  name: 'time',
  kind: 'time',
  errorGroup: 'time',
  template: 'input',
  // A number pad has no colon and no "pm", and type="time" would drop a time that is half typed.
  attributes: { type: 'text', class: 'short', autocomplete: 'off', spellcheck: 'false', dir: 'ltr' },
  settings: { min: limit.optional(), max: limit.optional() },
  read(typed, field) {
    const text = textOf(typed, field.name);
    return text ? readTime(text) : undefined;
  },
  check(stored, field) {
    const read: Result<string> = isTime(stored) ? { value: stored } : readTime(plainText(stored));
    return read.problem ? read : (outside<number | string>(read.value, field.min, field.max) ?? read);
  },
  write: (value, field) => ({ [field.name]: [plainText(value)] }),
  show: (value, _field, { tag }) =>
    isTime(value) ? formats.memo(tag).format(new Date(`2001-01-01T${value}Z`)) : plainText(value),
  hints: (field, locale) => (field.hint ? [] : [locale.say('time.hint')]),
  blanks: limitAsAnswer,
};
