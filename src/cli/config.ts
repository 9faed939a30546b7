import { readFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { SequencerError } from '../common/errors.ts';
import { isRecord, recordOr } from '../common/mistakes.ts';
import { importAfresh } from '../load/definitions.ts';
import type { SequencerOptions } from '../options.ts';
import { parseSource } from '../wizard/source.ts';

export type Config = Partial<SequencerOptions>;

/** The options in the file that `--config` names, or none without it. */
export async function configOf(command: Command): Promise<Config> {
  const { config: file } = command.optsWithGlobals<{ config?: string }>();
  if (file === undefined) return {};
  const config = /\.[cm]?js$/i.test(file) ? (await importAfresh(file)).default : await readOptions(file);
  if (!isRecord(config)) throw new SequencerError(`${file} must hold options by name, as in "tracking: session".`);

  // With a misspelt `dataDir`, a command would act on ./data. The wizards come from the arguments.
  const { checkOptions } = await import('../options.ts');
  checkOptions({ ...config, wizards: file });
  return config;
}

async function readOptions(file: string): Promise<unknown> {
  const { data, written } = parseSource(file, await readFile(file));
  return keepCredentials(data ?? {}, written);
}

/** The last two are nodemailer's. */
const CREDENTIALS = new Set(['secret', 'password', 'user', 'pass']);

/** YAML reads `password: 0123` as 123. Only numbers become text: `password: false` is not meant as a password. */
function keepCredentials(read: unknown, written: unknown, key = ''): unknown {
  if (typeof read === 'number') return CREDENTIALS.has(key) ? written : read;
  if (Array.isArray(read)) return read.map((item, index) => keepCredentials(item, (written as unknown[])[index], key));
  if (!isRecord(read)) return read;
  return Object.fromEntries(
    Object.entries(read).map(([name, value]) => [name, keepCredentials(value, recordOr(written)[name], name)]),
  );
}
