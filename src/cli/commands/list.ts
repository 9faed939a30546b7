import type { Command } from 'commander';
import type { Drafts } from '../../admin/drafts.ts';
import type { DraftFilter } from '../../admin/filter.ts';
import { labelsOf, matchedText } from '../../admin/info.ts';
import { listingOf, type Order, orderFor } from '../../admin/listing.ts';
import { cellIn, cellsText, columnsAmong, type DraftRow } from '../../admin/row.ts';
import type { Page } from '../../admin/table.ts';
import { zonedTime } from '../../admin/times.ts';
import { count } from '../../common/text.ts';
import type { Wizard } from '../../wizard/wizard.ts';
import { filterOf, wholeNumber, withDefinitions, withFilters } from '../arguments.ts';
import { readingDrafts } from '../context.ts';
import { print, printJson, printTable, tell, withProgress } from '../terminal.ts';

export function list(program: Command): void {
  withDefinitions(withFilters(program.command('list')))
    .description('list drafts, newest first')
    .option('--limit <count>', 'the most to list (default: 50 on a terminal, else all)', wholeNumber(1))
    .option(
      '--sort <column>',
      'a field among the columns, or _date, _saved, _reference or _status; a "-" in front reverses it',
    )
    .option('--json', 'print an array')
    .action((flags: DraftFilter & { limit?: number; sort?: string; json?: boolean }, command: Command) =>
      readingDrafts(command, async (drafts, wizards) => {
        const limit = flags.limit ?? (process.stdout.isTTY && !flags.json ? 50 : undefined);
        const filter = filterOf(flags);
        const { sort } = flags;
        const order = orderFor(wizards, filter, sort);
        const { total, items } = await withProgress('Reading', undefined, (step) =>
          limit ? drafts.list(filter, { limit, sort }) : all(drafts, filter, order, step),
        );
        if (flags.json) printArray(items);
        else if (total === 0) tell('No drafts.');
        else printDrafts(items, wizards);
        if (total > items.length)
          tell(
            `These are the ${sort ? 'first' : 'newest'} ${items.length} of ${count(total, 'draft')}. See more with --limit.`,
          );
      }),
    );
}

async function all(drafts: Drafts, filter: DraftFilter, order: Order, step: () => void): Promise<Page> {
  const items: DraftRow[] = [];
  for await (const info of drafts.each(filter)) {
    // A copy, because each piece of text that was cut from a document keeps the whole document in memory.
    items.push(JSON.parse(JSON.stringify(info)));
    step();
  }
  const sorted = items.map((row) => ({ ...listingOf(row), row })).sort(order);
  return { total: items.length, items: sorted.map(({ row }) => row) };
}

function printArray(items: readonly DraftRow[]): void {
  if (items.length === 0) printJson([]);
  for (const [index, item] of items.entries())
    print(`${index === 0 ? '[' : ' '}${JSON.stringify(item)}${index === items.length - 1 ? ']' : ','}`);
}

/** The answers of several wizards share one column. Times are in UTC, unless the one wizard has a zone. */
function printDrafts(items: readonly DraftRow[], wizards: ReadonlyMap<string, Wizard>): void {
  const columns = columnsAmong(items);
  const [name = '', another] = new Set(items.map(({ wizard }) => wizard));
  const zone = (another === undefined && wizards.get(name)?.timezone) || 'UTC';
  const headings = another ? ['ANSWERS'] : columns.map(({ label }) => label);
  const answersOf = (row: DraftRow): string[] =>
    another ? [cellsText(row)] : columns.map((column) => cellIn(row, column.name)?.text ?? '');
  printTable([
    [
      'GUID',
      'WIZARD',
      'STATUS',
      'STEP',
      'REFERENCE',
      `UPDATED (${zone})`,
      'HANDLING',
      ...headings,
      items[0]?.matched ? 'MATCHED' : '',
    ],
    ...items.map((row) => [
      row.id,
      row.wizard,
      labelsOf(row).join(', '),
      row.step ?? '',
      row.reference ?? '',
      zonedTime(row.updated, zone).replace(/ \S+$/, ''),
      row.handling ?? '',
      ...answersOf(row),
      matchedText(row),
    ]),
  ]);
}
