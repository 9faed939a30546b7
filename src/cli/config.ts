import { readFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { SequencerError } from '../common/errors.ts';
import { isRecord } from '../common/mistakes.ts';
import { importAfresh } from '../load/definitions.ts';
import type { SequencerOptions } from '../options.ts';
import { parseSource } from '../wizard/source.ts';

export type Config = Partial<SequencerOptions>;

/** The options in the file that `--config` names, or none without it. */
export async function configOf(command: Command): Promise<Config> {
  const { config: file } = command.optsWithGlobals<{ config?: string }>();
  if (file === undefined) return {};
  const config = /\.[cm]?js$/i.test(file)
    ? (await importAfresh(file)).default
    : (parseSource(file, await readFile(file)).data ?? {});
  if (!isRecord(config)) throw new SequencerError(`${file} must hold options by name, as in "tracking: session".`);

  // With a misspelt `dataDir`, a command would act on ./data. The wizards, and the address that mail needs, come from
  // the arguments of `serve`, so they are no part of this check.
  const { checkOptions } = await import('../options.ts');
  checkOptions({ ...config, wizards: file, mail: undefined });
  return config;
}
