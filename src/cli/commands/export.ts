import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import { type ExportOptions, exportFormats } from '../../admin/export.ts';
import type { DraftFilter } from '../../admin/filter.ts';
import type { DraftInfo } from '../../admin/info.ts';
import { filterOf, withDefinitions, withFilters } from '../arguments.ts';
import { readingDrafts } from '../context.ts';
import { print, tell, withProgress } from '../terminal.ts';

export function exportCommand(program: Command): void {
  withDefinitions(withFilters(program.command('export'), 'include sensitive answers, and let --search match them'))
    .description('write the answers of drafts to stdout')
    .addOption(
      new Option('--format <format>', 'CSV for a spreadsheet, JSON Lines or XML for a program')
        .choices(exportFormats)
        .default('csv'),
    )
    .action((flags: DraftFilter & ExportOptions, command: Command) =>
      readingDrafts(command, (drafts) =>
        withProgress('Exporting', undefined, async (step) => {
          const onItem = ({ id, damage }: DraftInfo): void =>
            damage ? tell(`${id} is damaged at line ${damage.line}, and was left out.`) : step();
          const output = await drafts.export(filterOf(flags), {
            format: flags.format,
            sensitive: flags.sensitive,
            onItem,
          });
          if (!process.stdout.isTTY) return pipeline(output, process.stdout, { end: false });
          for await (const text of output.setEncoding('utf8')) print(...text.replace(/\r?\n$/, '').split(/\r?\n/));
        }),
      ),
    );
}
