import type { Command } from 'commander';
import { count } from '../../common/text.ts';
import { loadWizards } from '../../load/definitions.ts';
import { print } from '../terminal.ts';

export function check(program: Command): void {
  program
    .command('check')
    .description('find the mistakes in definitions, without serving them')
    .argument('<path>', 'a definition file (YAML, JSON or JavaScript), or a folder of them')
    .action(async (path: string) => {
      for (const { name, steps } of await loadWizards(path)) {
        print(
          `${name}: ${count(steps.length, 'step')}, ${count(steps.flatMap(({ fields }) => fields).length, 'field')}, no mistakes`,
        );
      }
    });
}
