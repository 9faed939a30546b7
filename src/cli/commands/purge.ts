import type { Command } from 'commander';
import type { Drafts } from '../../admin/drafts.ts';
import { type DraftFilter, hasCondition } from '../../admin/filter.ts';
import { labelsOf, matchedText } from '../../admin/info.ts';
import type { LeftBecause, PurgeOptions, PurgeReport } from '../../admin/purge.ts';
import { cellsText, type DraftRow } from '../../admin/row.ts';
import { SequencerError } from '../../common/errors.ts';
import { count, shortTime } from '../../common/text.ts';
import { filterOf, guid, withDefinitions, withFilters } from '../arguments.ts';
import { withDrafts } from '../context.ts';
import { Interrupted, interruptibly } from '../interrupt.ts';
import { confirm, print, printJson, tell, withProgress } from '../terminal.ts';

interface Flags extends DraftFilter {
  readonly dryRun?: boolean;
  readonly yes?: boolean;
  readonly includeUndelivered?: boolean;
  readonly json?: boolean;
}

export function purge(program: Command): void {
  withDefinitions(withFilters(program.command('purge')))
    .description('delete drafts for good, with their archives, uploads and links')
    .argument('[guid...]', 'the drafts to delete, in place of a filter', (text, ids: string[] = []) => [
      ...ids,
      guid(text),
    ])
    .option('--dry-run', 'only list what would be deleted')
    .option('--yes', 'do not ask first')
    .option('--include-undelivered', 'also delete submissions that have not been delivered')
    .option('--json', 'print the counts as an object')
    .action((ids: string[], flags: Flags, command: Command) => {
      const filtered = hasCondition(filterOf(flags));
      if (ids.length === 0 && !filtered)
        command.error('error: nothing is selected. Name GUIDs, or give a filter such as --older-than 30d');
      if (ids.length > 0 && filtered) command.error('error: give either GUIDs or a filter, not both');
      const selection = filtered ? filterOf(flags) : ids;
      return withDrafts(command, (drafts) => run(drafts, selection, flags), { onlyReads: flags.dryRun });
    });
}

type Selection = string[] | DraftFilter;
type Left = Record<LeftBecause, string[]>;

/** Of drafts that no search picked. Among matches, the one that is somebody else may be any, so all are shown. */
const SAMPLE = 20;

async function run(drafts: Drafts, selection: Selection, flags: Flags): Promise<void> {
  const { dryRun, yes, includeUndelivered, json } = flags;
  const options = { includeUndelivered, asOf: new Date() };
  const lines: string[] = [];
  const matches: DraftRow[] = [];
  const note = (info: DraftRow): void => {
    if (dryRun && !json) print(lineFor(info));
    else if (dryRun && info.matched) matches.push(info);
    else if (!dryRun && !yes && (info.matched || lines.length < SAMPLE)) lines.push(lineFor(info));
  };
  let { report, left } = await pass(drafts, selection, { ...options, dryRun: true, onItem: note });

  if (!dryRun && report.purged > 0) {
    if (!yes) await ask(report.purged, lines);
    ({ report, left } = await pass(drafts, selection, options, report.purged));
  } else if (!dryRun) {
    // This clears what a purge that was killed had on its way out.
    await drafts.purge([]);
  }

  if (json) printJson(matches.length > 0 ? { ...report, items: matches } : report);
  else print(`${dryRun ? 'Would delete' : 'Deleted'} ${count(report.purged, 'draft')}.`);
  tellWhatWasLeft(report, left);
  if (report.missing.length > 0 || (Array.isArray(selection) && report.undelivered > 0)) process.exitCode = 1;
}

/** Counts or deletes, with a progress bar. However it ends, it is told how many went. */
async function pass(
  drafts: Drafts,
  selection: Selection,
  options: PurgeOptions,
  total?: number,
): Promise<{ report: PurgeReport; left: Left }> {
  const left: Left = { undelivered: [], archived: [], damaged: [], unreadable: [] };
  const onLeft = (info: DraftRow, because: LeftBecause): void => {
    if (info.matched || info.damage || left[because].length < SAMPLE) left[because].push(lineFor(info));
  };
  let done = 0;
  const progress = (): string =>
    options.dryRun
      ? 'Nothing was deleted.'
      : `Deleted ${count(done, 'draft')} of ${total?.toLocaleString('en')}. Run the command again for the rest.`;

  const work = (signal: AbortSignal): Promise<PurgeReport> =>
    withProgress(options.dryRun ? 'Counting' : 'Deleting', total, (step) => {
      const onItem = (info: DraftRow): void => {
        done += 1;
        step();
        options.onItem?.(info);
      };
      return drafts.purge(selection, { ...options, onItem, onLeft, signal });
    });
  try {
    return { report: await interruptibly(work, progress), left };
  } catch (error) {
    if (!options.dryRun && !(error instanceof Interrupted)) tell(progress());
    throw error;
  }
}

function lineFor(info: DraftRow): string {
  const account = info.user && !info.matched ? `account: ${info.user}` : '';
  const parts = [
    info.id,
    info.wizard,
    labelsOf(info).join(', '),
    shortTime(info.updated),
    cellsText(info),
    account,
    matchedText(info),
  ];
  return parts.filter(Boolean).join('  ');
}

function tellSome(lines: readonly string[], total: number): void {
  for (const line of lines) tell(`  ${line}`);
  if (total > lines.length) tell(`  and ${(total - lines.length).toLocaleString('en')} more`);
}

async function ask(total: number, lines: readonly string[]): Promise<void> {
  tellSome(lines, total);
  if (await confirm(`Delete ${count(total, 'draft')} for good?`)) return;
  throw new SequencerError('Nothing was deleted. To go ahead without being asked, add --yes.');
}

const ADVICE: readonly [LeftBecause, noun: string, rest: string][] = [
  ['undelivered', 'undelivered submission', '. To delete those too, add --include-undelivered.'],
  ['archived', 'matching archive', '. To delete those too, add --archives.'],
  ['damaged', 'damaged file', '. To delete those, name their GUIDs, or add --status damaged to the filter.'],
  [
    'unreadable',
    'damaged file',
    ' that could not be searched in full. Read each with "show GUID --xml --sensitive", and name its GUID to delete it.',
  ],
];

function tellWhatWasLeft(report: PurgeReport, left: Left): void {
  for (const [because, noun, rest] of ADVICE) {
    const total = report[because];
    if (!total) continue;
    tell(`Left ${count(total, noun)}${rest}`);
    tellSome(left[because], total);
  }
  for (const id of report.missing) tell(`There is no draft ${id}.`);
}
