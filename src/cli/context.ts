import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { Drafts } from '../admin/drafts.ts';
import { hasCode, SequencerError } from '../common/errors.ts';
import { suggest } from '../common/suggest.ts';
import { createCore } from '../jobs/core.ts';
import { loadWizards } from '../load/definitions.ts';
import { fileStore } from '../store/file/file-store.ts';
import type { Store } from '../store/store.ts';
import { tell } from './terminal.ts';

/** The store at a `postgres://` or `file://` address, or in a folder. */
export async function storeAt(place: string): Promise<Store> {
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(place)?.[1];
  if (scheme === undefined) return fileStore(place);
  if (scheme === 'file') return fileStore(fileURLToPath(place));
  if (!/^postgres(ql)?$/.test(scheme))
    throw new SequencerError(`There is no store for ${scheme}:// addresses. Use postgres://… or a folder.`);
  const { postgresStore } = await import('../store/postgres/index.ts').catch((error) => {
    throw hasCode(error, 'ERR_MODULE_NOT_FOUND')
      ? new SequencerError('PostgreSQL needs the pg package. Install it: npm install pg')
      : error;
  });
  return postgresStore(place);
}

/** Where `--data`, `--store` or the environment says that drafts are, if any does. */
export function placeOf(command: Command): string | undefined {
  const { data, store } = command.optsWithGlobals<{ data?: string; store?: string }>();
  if (data !== undefined && store !== undefined) command.error('error: give either --data or --store, not both');
  return store ?? data ?? (process.env.SEQUENCER_STORE || undefined);
}

export async function withStore<T>(
  place: string,
  work: (store: Store) => Promise<T>,
  { creates = false } = {},
): Promise<T> {
  // A mistyped folder would look like one without drafts.
  if (!creates && !place.includes('://') && !existsSync(place))
    throw new SequencerError(`There is no data folder at ${place}. Name it with --data.`);
  const store = await storeAt(place);
  try {
    await store.open();
    return await work(store);
  } finally {
    await store.close();
  }
}

/** Runs a command with the operations on the store that its options name. */
export async function withDrafts(
  command: Command,
  work: (drafts: Drafts) => Promise<void>,
  { creates = false } = {},
): Promise<void> {
  const { definitions, wizard } = command.opts<{ definitions?: string; wizard?: string }>();
  const wizards = new Map((definitions ? await loadWizards(definitions) : []).map((loaded) => [loaded.name, loaded]));
  const run = async (store: Store): Promise<void> => {
    const known = wizard === undefined || creates ? undefined : [...(await store.wizards()), ...wizards.keys()];
    if (wizard && known?.includes(wizard) === false)
      tell(`No drafts of a wizard "${wizard}" are stored.${suggest(wizard, known)}`);
    await work(
      new Drafts(createCore(store, wizards, { info: tell, warn: tell, error: tell }), `command line (${userName()})`),
    );
  };
  await withStore(placeOf(command) ?? 'data', run, { creates });
}

function userName(): string {
  try {
    return process.env.SUDO_USER ?? userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return `uid ${process.getuid?.()}`;
  }
}
