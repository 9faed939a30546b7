// What each type of field accepts: lengths, bounds, patterns and kinds of file.

import { FILE_KINDS } from '../../fields/media-type.ts';
import { writeName } from '../logic/write-formula.ts';
import type { Question } from '../read/questions.ts';
import type { Conversion, Written } from './conversion.ts';
import { toPattern } from './pattern.ts';

type Limits = (question: Question, conversion: Conversion) => Written;

/** The two letters of a square of the Ordnance Survey's national grid. */
const GRID_SQUARE = '([NSns][A-HJ-Za-hj-z]|[OTot][ABFGLMQRVWabfglmqrvw]|[Hh][L-Zl-z]|[Jj][LMQRVWlmqrvw])';
const digits = (count: number): string => `\\d{${count}} ?\\d{${count}}`;
const GRID_REFERENCES = new Map([
  ['NationalGridFieldNumberField', { pattern: `${GRID_SQUARE} ?${digits(4)}`, example: 'NG 1234 5678' }],
  ['OsGridRefField', { pattern: `${GRID_SQUARE} ?(${[3, 4, 5].map(digits).join('|')})`, example: 'TQ 123 456' }],
]);
const CURRENCIES = new Map(Object.entries({ '£': 'GBP', '€': 'EUR', $: 'USD' }));
const OTHER_MEDIA_TYPES: Readonly<Record<string, string>> = {
  'text/csv': 'csv',
  'text/xml': 'xml',
  'application/xml': 'xml',
  'text/rtf': 'rtf',
  'image/jpg': 'jpg',
  'application/x-zip-compressed': 'zip',
  'application/x-research-info-systems': 'ris',
};

const text: Limits = ({ part, place, type }, { report }) => {
  const [options, schema] = [part.part('options'), part.part('schema')];
  const [length, regex] = [schema.number('length'), schema.text('regex')];
  const pattern = regex && toPattern(regex, type === 'textarea');
  if (regex && !pattern) report.loss(place, `its pattern ${regex} is not a regular expression, and is left out.`);
  const isProse = type === 'text' || type === 'textarea';
  return {
    autocomplete: options.text('autocomplete'),
    minLength: (length ?? schema.number('min')) || undefined,
    maxLength: (length ?? schema.number('max')) || undefined,
    maxWords: (isProse && options.number('maxWords')) || undefined,
    pattern,
    ...GRID_REFERENCES.get(part.text('type') ?? ''),
  };
};

const number: Limits = ({ part }) => {
  const [options, schema] = [part.part('options'), part.part('schema')];
  const [prefix, unit, precision] = [options.text('prefix'), options.text('suffix'), schema.number('precision')];
  const bounds = {
    min: schema.number('min'),
    max: schema.number('max'),
    integer: precision === 0 || schema.flag('integer') || undefined,
    autocomplete: options.text('autocomplete'),
  };
  const currency = CURRENCIES.get(prefix?.trim() ?? '');
  if (currency && !unit && [undefined, 0, 2].includes(precision)) return { type: 'money', currency, ...bounds };
  return { prefix, unit, ...bounds, decimals: precision ? Math.min(precision, 15) : undefined };
};

const date: Limits = (question, { questions }) => {
  const options = question.part.part('options');
  const fromToday = (sign: string, days: number | undefined): string | undefined =>
    days ? `today ${sign} ${days} days` : days === 0 ? 'today' : undefined;
  const limits = {
    min: fromToday('-', options.number('maxDaysInPast')),
    max: fromToday('+', options.number('maxDaysInFuture')),
  };
  const { page, place } = question;
  if (page.controller !== 'DateComparison') return limits;

  // That controller takes a first date from the last two months, and a second from then until today.
  const [first, second] = ['first', 'second'].map((which) => page.part.part('options').text(`${which}DateComponent`));
  const earlier = questions.find((other) => other.page === page && other.place.component === first);
  if (earlier === question) return { min: 'today - 2 months', max: 'today' };
  return earlier && place.component === second ? { min: writeName(earlier.name), max: 'today' } : limits;
};

const file: Limits = ({ part, place }, { original, report }) => {
  const [options, schema] = [part.part('options'), part.part('schema')];
  const dropzone = options.part('dropzoneConfig');
  const isDefra = original.format === 'defra';
  const most =
    schema.number('length') ?? schema.number('max') ?? dropzone.number('maxFiles') ?? (isDefra ? 25 : undefined);
  const least = schema.number('length') ?? schema.number('min') ?? options.number('minimumRequiredFiles') ?? 1;
  const multiple = options.flag('multiple') || (most ?? least) > 1;
  const megabytes = dropzone.number('maxFilesize') ?? (isDefra ? 100 : undefined);

  const named = (options.text('accept') ?? dropzone.text('acceptedFiles') ?? '').toLowerCase().match(/[^\s,]+/g) ?? [];
  const unknown = named.filter((name) => kindsOf(name).length === 0);
  if (unknown.length > 0)
    report.loss(place, `no file is recognised as ${unknown.join(' or ')}, so any kind is accepted.`);
  return {
    accept: named.length > 0 && unknown.length === 0 ? [...new Set(named.flatMap(kindsOf))] : undefined,
    maxSize: megabytes && `${megabytes}MB`,
    multiple: multiple || undefined,
    minFiles: least > 1 ? least : undefined,
    maxFiles: multiple ? most : undefined,
  };
};

/** Our kinds for an extension, a media type, or a family such as `image/*`. */
function kindsOf(name: string): string[] {
  const kinds = Object.entries(FILE_KINDS).map(([kind, [type]]) => ({ kind, type }));
  if (name.endsWith('/*'))
    return kinds.filter(({ type }) => type.startsWith(name.slice(0, -1))).map(({ kind }) => kind);
  const extension = OTHER_MEDIA_TYPES[name] ?? name.replace(/^\./, '');
  const found = kinds.find(({ kind, type }) => kind === extension || type === name);
  return found ? [found.kind] : [];
}

const address: Limits = ({ part, place }, { report }) => {
  if (part.part('options').flag('usePostcodeLookup'))
    report.loss(place, 'its search by postcode needs an outside service. The address is typed in.');
  return { parts: ['line1', 'line2', 'city', 'region', 'postcode'] };
};

const select: Limits = ({ part }) => ({
  typeahead: part.text('type') === 'AutocompleteField' || undefined,
  autocomplete: part.part('options').text('autocomplete'),
});

const checkboxes: Limits = ({ part }) => {
  const schema = part.part('schema');
  const exactly = schema.number('length');
  return { min: (exactly ?? schema.number('min')) || undefined, max: (exactly ?? schema.number('max')) || undefined };
};

const LIMITS: Readonly<Record<string, Limits>> = {
  ...{ text, textarea: text, email: text, tel: text, url: text },
  ...{ number, date, month: date, file, address, select, checkboxes },
};

export function limitsOf(question: Question, conversion: Conversion): Written {
  return LIMITS[question.type]?.(question, conversion) ?? {};
}
