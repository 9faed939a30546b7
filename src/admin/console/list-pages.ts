import { redirect, sendAttachment } from '../../web/http.ts';
import type { ExportOptions } from '../export.ts';
import { type DraftFilter, hasCondition, statuses } from '../filter.ts';
import { wizardNames } from '../stats.ts';
import { type Desk, show } from './desk.ts';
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
const MEDIA_TYPES = { csv: 'text/csv; charset=utf-8', jsonl: 'application/x-ndjson', xml: 'application/xml' };

/** The filter's inputs that are filled in, to carry from page to page. */
export function filterInputs({ input }: Desk): [string, string][] {
  return FILTERS.map((name): [string, string] => [name, input.get(name)?.trim() ?? '']).filter(([, value]) => value);
}

/** The operations check it, and say what is wrong with it. */
export function filterOf(desk: Desk): DraftFilter {
  const { archives, searchSensitive, ...rest } = Object.fromEntries(filterInputs(desk));
  return {
    ...rest,
    archives: archives !== undefined || undefined,
    sensitive: searchSensitive !== undefined || undefined,
  };
}

export function postList(desk: Desk): void {
  redirect(desk.ctx, addressWith(desk, '/drafts', filterInputs(desk)));
}

export async function getList(desk: Desk): Promise<void> {
  const { site, input } = desk;
  const [filter, inputs] = [filterOf(desk), filterInputs(desk)];
  const page = /^[1-9]\d{0,8}$/.test(input.get('page') ?? '') ? Number(input.get('page')) : 1;
  const { total, items } = await desk.drafts.list(filter, { offset: (page - 1) * PAGE_SIZE, limit: PAGE_SIZE });
  const pages = Math.ceil(total / PAGE_SIZE);
  const hrefOf = (number: number): string => addressWith(desk, '/drafts', [...inputs, ['page', String(number)]]);
  const wizards = [...site.wizards.values()].filter(({ name }) => (filter.wizard ?? name) === name);
  show(desk, 'list', {
    title: 'Drafts',
    filter,
    inputs,
    filtered: hasCondition(filter),
    total,
    items,
    paging: { page, pages, newer: page > 1 && hrefOf(page - 1), older: page < pages && hrefOf(page + 1) },
    choices: {
      wizard: await wizardNames(site),
      status: statuses,
      step: [...new Set([...wizards.flatMap(({ steps }) => steps.map(({ id }) => id)), 'review'])],
    },
  });
}

export async function postExport(desk: Desk): Promise<void> {
  const { ctx, input } = desk;
  const filter = filterOf(desk);
  const format = input.get('format') as ExportOptions['format'];
  const content = await desk.drafts.export(filter, { format, sensitive: input.has('sensitive') });
  const filename = `${filter.wizard ?? 'drafts'}-${new Date().toISOString().slice(0, 10)}.${format}`;
  sendAttachment(ctx, { filename, type: MEDIA_TYPES[format] }, content);
}
