import type { Command } from 'commander';
import type { Drafts } from '../../admin/drafts.ts';
import type { DraftFilter } from '../../admin/filter.ts';
import { type DraftInfo, labelsOf, matchedText } from '../../admin/info.ts';
import { count, shortTime } from '../../common/text.ts';
import { filterOf, wholeNumber, withDefinitions, withFilters } from '../arguments.ts';
import { readingDrafts } from '../context.ts';
import { print, printJson, printTable, tell, withProgress } from '../terminal.ts';

export function list(program: Command): void {
  withDefinitions(withFilters(program.command('list')))
    .description('list drafts, newest first')
    .option('--limit <count>', 'the most to list (default: 50 on a terminal, else all)', wholeNumber(1))
    .option('--json', 'print an array')
    .action((flags: DraftFilter & { limit?: number; json?: boolean }, command: Command) =>
      readingDrafts(command, async (drafts) => {
        const limit = flags.limit ?? (process.stdout.isTTY && !flags.json ? 50 : undefined);
        const filter = filterOf(flags);
        const { total, items } = await withProgress('Reading', undefined, (step) =>
          limit ? drafts.list(filter, { limit }) : all(drafts, filter, step),
        );
        if (flags.json) printArray(items);
        else if (total === 0) tell('No drafts.');
        else printDrafts(items);
        if (total > items.length)
          tell(`These are the newest ${items.length} of ${count(total, 'draft')}. See more with --limit.`);
      }),
    );
}

async function all(
  drafts: Drafts,
  filter: DraftFilter,
  step: () => void,
): Promise<{ total: number; items: DraftInfo[] }> {
  const items: DraftInfo[] = [];
  for await (const info of drafts.each(filter)) {
    // A copy, because each piece of text that was cut from a document keeps the whole document in memory.
    items.push(JSON.parse(JSON.stringify(info)));
    step();
  }
  return {
    total: items.length,
    items: items.sort((a, b) => Date.parse(b.updated ?? '') - Date.parse(a.updated ?? '')),
  };
}

function printArray(items: readonly DraftInfo[]): void {
  if (items.length === 0) printJson([]);
  for (const [index, item] of items.entries())
    print(`${index === 0 ? '[' : ' '}${JSON.stringify(item)}${index === items.length - 1 ? ']' : ','}`);
}

function printDrafts(items: readonly DraftInfo[]): void {
  printTable([
    ['GUID', 'WIZARD', 'STATUS', 'STEP', 'REFERENCE', 'UPDATED (UTC)', items[0]?.matched ? 'MATCHED' : ''],
    ...items.map((info) => [
      info.id,
      info.wizard,
      labelsOf(info).join(', '),
      info.step ?? '',
      info.reference ?? '',
      shortTime(info.updated),
      matchedText(info),
    ]),
  ]);
}
