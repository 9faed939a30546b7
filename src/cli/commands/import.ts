import { open } from 'node:fs/promises';
import type { Command } from 'commander';
import type { Imported } from '../../admin/import.ts';
import { messageOf } from '../../common/errors.ts';
import { withDefinitions } from '../arguments.ts';
import { withDrafts } from '../context.ts';
import { print, printJson, tell, withProgress } from '../terminal.ts';

export function importCommand(program: Command): void {
  withDefinitions(program.command('import'))
    .description('bring in recorded drafts as playback copies, and print their new GUIDs')
    .argument('<file...>', 'downloaded drafts (.xml, .tar.gz), archives (.xml.gz) or files in the classic layout')
    .option('--wizard <name>', 'the wizard to file them under (default: the one that each names)')
    .option('--keep-id', 'bring in the real drafts under their own GUIDs; none is overwritten')
    .option('--json', 'print an array')
    .action(
      (
        files: string[],
        { wizard, keepId, json }: { wizard?: string; keepId?: boolean; json?: boolean },
        command: Command,
      ) =>
        withDrafts(
          command,
          async (drafts) => {
            const all: Imported[] = [];
            await withProgress('Importing', files.length, async (step) => {
              for (const filename of files) {
                try {
                  const imported = await drafts.import((await open(filename)).createReadStream(), {
                    wizard,
                    keepId,
                    filename,
                  });
                  for (const name of imported.missingUploads)
                    tell(`${filename}: the upload "${name}" did not come with it.`);
                  all.push(imported);
                } catch (error) {
                  tell(`${filename}: ${messageOf(error)}`);
                  process.exitCode = 1;
                }
                step();
              }
            });
            if (json) printJson(all);
            else
              for (const { id, wizard, playback } of all)
                print(`${id}  ${wizard}${playback ? `  playback of ${playback === id ? 'a file' : playback}` : ''}`);
          },
          { creates: true },
        ),
    );
}
