import { type ExportOptions, exportTypes } from '../admin/export.ts';
import { type DraftFilter, hasCondition, statuses } from '../admin/filter.ts';
import { wizardNames } from '../admin/stats.ts';
import { todayAt } from '../fields/calendar.ts';
import { sendAttachment, sendRedirect } from '../http/responses.ts';
import { type ConsoleRequest, show } from './console-request.ts';
import { addressWith } from './search-words.ts';
import { unlessWaiting } from './waiting.ts';
import { namerFor } from './words.ts';

const PAGE_SIZE = 50;
const FILTERS = [
  'search',
  'searchSensitive',
  'person',
  'wizard',
  'status',
  'handling',
  'from',
  'to',
  'step',
  'olderThan',
  'newerThan',
  'archives',
];

/** The filter's inputs that are filled in, to carry from page to page. */
export function filterInputs({ input }: ConsoleRequest): [string, string][] {
  return FILTERS.map((name): [string, string] => [name, input.get(name)?.trim() ?? '']).filter(([, value]) => value);
}

/** The operations check it, and say what is wrong with it. */
export function filterOf(request: ConsoleRequest): DraftFilter {
  const { archives, searchSensitive, ...rest } = Object.fromEntries(filterInputs(request));
  return {
    ...rest,
    archives: archives !== undefined || undefined,
    sensitive: searchSensitive !== undefined || undefined,
  };
}

/** The filter, the order and the page: all that it takes to come back to a list. */
export function listInputs(request: ConsoleRequest): [string, string][] {
  const placing = ['sort', 'page'].map((name): [string, string] => [name, request.input.get(name) ?? '']);
  return [...filterInputs(request), ...placing.filter(([, value]) => value)];
}

export function postList(request: ConsoleRequest): void {
  sendRedirect(request.ctx, addressWith(request, '/drafts', listInputs(request)));
}

function numberIn({ input }: ConsoleRequest, name: string): number | undefined {
  return /^[1-9]\d{0,8}$/.test(input.get(name) ?? '') ? Number(input.get(name)) : undefined;
}

export async function getList(request: ConsoleRequest): Promise<void> {
  const { services, input } = request;
  const filter = filterOf(request);
  const sort = input.get('sort') || '-_date';
  const page = numberIn(request, 'page') ?? 1;
  const offset = (page - 1) * PAGE_SIZE;
  const table = await unlessWaiting(request, { path: '/drafts', inputs: listInputs(request) }, () =>
    request.drafts.table(filter, { sort, offset, limit: PAGE_SIZE }),
  );
  if (!table) return;
  const { total, items, counts } = table;
  const pages = Math.ceil(total / PAGE_SIZE);

  /** This list from its first page, with some inputs changed or emptied. */
  const hrefWith = (changes: Readonly<Record<string, string>>): string =>
    addressWith(
      request,
      '/drafts',
      Object.entries({ ...Object.fromEntries(listInputs(request)), page: '', ...changes }),
    );
  const hrefOf = (number: number): string => hrefWith({ page: String(number) });
  // Marking the last rows of a filtered list leaves their page empty.
  if (page > pages && pages > 0) return sendRedirect(request.ctx, hrefOf(pages));

  const wizards = [...services.wizards.values()].filter(({ name }) => (filter.wizard ?? name) === name);
  show(request, 'list', {
    title: filter.wizard ? namerFor(services.wizards).form(filter.wizard) : 'All forms',
    filter,
    inputs: filterInputs(request),
    carried: listInputs(request),
    filtered: hasCondition(filter),
    total,
    items,
    counts,
    sort,
    hrefWith,
    today: todayAt(new Date(), services.wizards.get(filter.wizard ?? '')?.timezone).today,
    marked: numberIn(request, 'marked'),
    paging: { page, pages, newer: page > 1 && hrefOf(page - 1), older: page < pages && hrefOf(page + 1) },
    choices: {
      wizard: await wizardNames(services),
      status: statuses,
      step: [...new Set([...wizards.flatMap(({ steps }) => steps.map(({ id }) => id)), 'review'])],
    },
  });
}

export async function postExport(request: ConsoleRequest): Promise<void> {
  const { ctx, input } = request;
  const filter = filterOf(request);
  const format = input.get('format') as ExportOptions['format'];
  const content = await request.drafts.export(filter, { format, sensitive: input.has('sensitive') });
  const filename = `${filter.wizard ?? (filter.person ? 'one-person' : 'drafts')}-${new Date().toISOString().slice(0, 10)}.${format}`;
  sendAttachment(ctx, { filename, type: exportTypes[format] }, content);
}
