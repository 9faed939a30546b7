import type { Command } from 'commander';
import { guid } from '../arguments.ts';
import { withDrafts } from '../context.ts';
import { print } from '../terminal.ts';

export function restore(program: Command): void {
  program
    .command('restore')
    .description('bring a draft back from the archive, and start its clock again')
    .argument('<guid>', "the draft's GUID", guid)
    .action((id: string, _flags: unknown, command: Command) =>
      withDrafts(command, async (drafts) => {
        await drafts.restore(id);
        print(`Restored ${id}.`);
      }),
    );
}
