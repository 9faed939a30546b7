import type { Command } from 'commander';
import type { Drafts } from '../../admin/drafts.ts';
import type { DraftInfo } from '../../admin/info.ts';
import type { PurgeReport } from '../../admin/purge.ts';
import type { DraftFilter } from '../../admin/select.ts';
import { SequencerError } from '../../common/errors.ts';
import { count } from '../../common/text.ts';
import { filterOf, guid, withDefinitions, withFilters } from '../arguments.ts';
import { withDrafts } from '../context.ts';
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
      const { archives, ...conditions } = filterOf(flags);
      const filtered = Object.values(conditions).some((value) => value !== undefined);
      if (ids.length === 0 && !filtered)
        command.error('error: nothing is selected. Name GUIDs, or give a filter such as --older-than 30d');
      if (ids.length > 0 && filtered) command.error('error: give either GUIDs or a filter, not both');
      return withDrafts(command, (drafts) => run(drafts, filtered ? filterOf(flags) : ids, flags));
    });
}

async function run(
  drafts: Drafts,
  selection: string[] | DraftFilter,
  { dryRun, yes, includeUndelivered, json }: Flags,
): Promise<void> {
  const options = { includeUndelivered, asOf: new Date() };
  const onItem = dryRun && !json ? ({ id, wizard }: DraftInfo): void => print(`${id}  ${wizard}`) : undefined;
  let report = await withProgress('Counting', undefined, (step) =>
    drafts.purge(selection, { ...options, dryRun: true, onItem: onItem ?? step }),
  );
  if (!dryRun && report.purged > 0) {
    if (!yes && !(await confirm(`Delete ${count(report.purged, 'draft')} for good?`))) {
      throw new SequencerError('Nothing was deleted. To go ahead without being asked, add --yes.');
    }
    report = await withProgress('Deleting', report.purged, (step) =>
      drafts.purge(selection, { ...options, onItem: step }),
    );
  }
  if (json) printJson(report);
  else print(`${dryRun ? 'Would delete' : 'Deleted'} ${count(report.purged, 'draft')}.`);
  tellWhatWasLeft(report);
  if (report.missing.length > 0 || (Array.isArray(selection) && report.undelivered > 0)) process.exitCode = 1;
}

function tellWhatWasLeft({ undelivered, damaged, missing }: PurgeReport): void {
  if (undelivered > 0)
    tell(`Left ${count(undelivered, 'undelivered submission')}. To delete those too, add --include-undelivered.`);
  if (damaged > 0) tell(`Left ${count(damaged, 'damaged file')}. To delete those, name them or use --status damaged.`);
  for (const id of missing) tell(`There is no draft ${id}.`);
}
