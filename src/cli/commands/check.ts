import type { Command } from 'commander';
import { count } from '../../common/text.ts';
import { loadWizards } from '../../load/definitions.ts';
import { configOf } from '../config.ts';
import { print } from '../terminal.ts';

export function check(program: Command): void {
  program
    .command('check')
    .description('find the mistakes in definitions, without serving them')
    .argument('<path>', 'a definition file (YAML, JSON or JavaScript), or a folder of them')
    .action(async (path: string, _flags: unknown, command: Command) => {
      const { fieldTypes } = await configOf(command);
      for (const { name, steps, warnings } of await loadWizards(path, { fieldTypes })) {
        const fields = steps.flatMap((step) => step.fields);
        const verdict = warnings.length > 0 ? count(warnings.length, 'warning') : 'no mistakes';
        print(...warnings, `${name}: ${count(steps.length, 'step')}, ${count(fields.length, 'field')}, ${verdict}`);
      }
    });
}
