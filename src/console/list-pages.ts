import { type ExportOptions, exportTypes } from '../admin/export.ts';
import { type DraftFilter, hasCondition, statuses } from '../admin/filter.ts';
import { wizardNames } from '../admin/stats.ts';
import { sendAttachment, sendRedirect } from '../http/responses.ts';
import { type ConsoleRequest, show } from './console-request.ts';
import { addressWith } from './search-words.ts';

const PAGE_SIZE = 50;
const FILTERS = [
  'search',
  'searchSensitive',
  'person',
  'wizard',
  'status',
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

export function postList(request: ConsoleRequest): void {
  sendRedirect(request.ctx, addressWith(request, '/drafts', filterInputs(request)));
}

export async function getList(request: ConsoleRequest): Promise<void> {
  const { services, input } = request;
  const [filter, inputs] = [filterOf(request), filterInputs(request)];
  const page = /^[1-9]\d{0,8}$/.test(input.get('page') ?? '') ? Number(input.get('page')) : 1;
  const { total, items } = await request.drafts.list(filter, { offset: (page - 1) * PAGE_SIZE, limit: PAGE_SIZE });
  const pages = Math.ceil(total / PAGE_SIZE);
  const hrefOf = (number: number): string => addressWith(request, '/drafts', [...inputs, ['page', String(number)]]);
  const wizards = [...services.wizards.values()].filter(({ name }) => (filter.wizard ?? name) === name);
  show(request, 'list', {
    title: 'Drafts',
    filter,
    inputs,
    filtered: hasCondition(filter),
    total,
    items,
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
  const filename = `${filter.wizard ?? 'drafts'}-${new Date().toISOString().slice(0, 10)}.${format}`;
  sendAttachment(ctx, { filename, type: exportTypes[format] }, content);
}
