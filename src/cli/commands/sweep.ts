import type { Command } from 'commander';
import { count } from '../../common/text.ts';
import type { SweepItem } from '../../jobs/sweep.ts';
import { withDrafts } from '../context.ts';
import { print, printJson, withProgress } from '../terminal.ts';

export function sweep(program: Command): void {
  program
    .command('sweep')
    .description('archive or delete stale drafts now, by the rules that the server last ran with')
    .option('--dry-run', 'only list what would happen')
    .option('--json', 'print the counts as an object')
    .action(({ dryRun, json }: { dryRun?: boolean; json?: boolean }, command: Command) =>
      withDrafts(command, async (drafts) => {
        const printItem = ({ id, wizard, action }: SweepItem): void => print(`${id}  ${wizard}  ${action}`);
        const report = await withProgress('Sweeping', undefined, (step) =>
          drafts.sweep({ dryRun, onItem: dryRun && !json ? printItem : step }),
        );
        const [archive, remove] = dryRun ? ['Would archive', 'delete'] : ['Archived', 'deleted'];
        if (json) printJson(report);
        else
          print(
            `${archive} ${count(report.archived, 'draft')}, and ${remove} ${count(report.deleted, 'draft')} and ${count(report.archivesDeleted, 'archive')}.`,
          );
        if (report.reminded && !json)
          print(`${dryRun ? 'Would queue' : 'Queued'} ${count(report.reminded, 'reminder')} for the server to send.`);
        if (report.failed > 0) process.exitCode = 1;
      }),
    );
}
