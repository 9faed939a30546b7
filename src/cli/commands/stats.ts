import type { Command } from 'commander';
import type { Stats } from '../../admin/stats.ts';
import { lengthInWords } from '../../admin/times.ts';
import { shortTime } from '../../common/text.ts';
import { formatBytes } from '../../common/units.ts';
import { withDefinitions } from '../arguments.ts';
import { readingDrafts } from '../context.ts';
import { print, printJson, printTable, withProgress } from '../terminal.ts';

export function stats(program: Command): void {
  withDefinitions(program.command('stats'))
    .description('count drafts, and see where people stop')
    .option('--wizard <name>', 'only this wizard')
    .option('--json', 'print an object, which also has starts and completions by day')
    .action(({ wizard, json }: { wizard?: string; json?: boolean }, command: Command) =>
      readingDrafts(command, async (drafts) =>
        (json ? printJson : printStats)(await withProgress('Counting', undefined, () => drafts.stats(wizard))),
      ),
    );
}

function printStats({ wizards, sweep }: Stats): void {
  for (const { wizard, counts, bytes, funnel, medianTime } of wizards) {
    print(`${wizard} (${formatBytes(bytes)})`);
    printTable([Object.keys(counts).map((name) => name.toUpperCase()), Object.values(counts)], '  ');
    print('');
    printTable(
      [['STEP', 'REACHED', 'STOPPED'], ...funnel.map(({ step, reached, stopped }) => [step, reached, stopped])],
      '  ',
    );
    const errors = funnel.flatMap(({ step, errors }) =>
      errors.map(({ label, drafts, blank }) => [step, label, drafts, blank]),
    );
    if (errors.length > 0) {
      print('');
      printTable([['STEP', 'FIELD', 'WITH AN ERROR', 'OF THOSE BLANK'], ...errors], '  ');
    }
    if (medianTime !== undefined) print('', `  Median time to finish: ${lengthInWords(medianTime)}`);
    print('');
  }
  print(`Last sweep: ${sweep.last ? `${shortTime(sweep.last.time)} UTC` : 'never'}`);
  print(`Next sweep: ${sweep.next ? `${shortTime(sweep.next)} UTC` : 'not scheduled'}`);
}
