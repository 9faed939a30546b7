import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { Drafts } from '../admin/drafts.ts';
import { hasCode, SequencerError } from '../common/errors.ts';
import type { Logger } from '../common/logger.ts';
import { suggest } from '../common/suggest.ts';
import type { Audit } from '../jobs/audit.ts';
import { createServices } from '../jobs/services.ts';
import { loadWizards } from '../load/definitions.ts';
import { fileStore } from '../store/file/file-store.ts';
import type { Store } from '../store/store.ts';
import type { Wizard } from '../wizard/wizard.ts';
import { type Config, configOf } from './config.ts';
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

/** The store that a command works on. As in `serve`, the flags and the environment go before the configuration. */
export async function storeOf(command: Command, config: Config, { creates = false } = {}): Promise<Store> {
  const named = placeOf(command);
  if (named === undefined && config.store) return config.store;
  const place = named ?? config.dataDir ?? 'data';
  // A mistyped folder would look like one without drafts.
  if (!creates && !place.includes('://') && !existsSync(place))
    throw new SequencerError(`There is no data folder at ${place}. Name it with --data.`);
  return storeAt(place);
}

export async function withStore<T>(
  store: Store,
  work: (store: Store) => Promise<T>,
  { creates = false } = {},
): Promise<T> {
  try {
    await store.open({ create: creates });
    return await work(store);
  } finally {
    await store.close();
  }
}

export const terminalLogger: Logger = { info: tell, warn: tell, error: tell };

/** Who acted, for the audit log. */
export const commandActor = (): string => `command line (${userName()})`;

/** `wizards` are those of `--definitions`. */
type Work = (drafts: Drafts, wizards: ReadonlyMap<string, Wizard>) => Promise<void>;

/** Runs a command with the operations on the store that its options name. */
export async function withDrafts(
  command: Command,
  work: Work,
  { creates = false, onlyReads = false } = {},
): Promise<void> {
  const { definitions, wizard } = command.opts<{ definitions?: string; wizard?: string }>();
  const config = await configOf(command);
  const loaded = definitions ? await loadWizards(definitions, { fieldTypes: config.fieldTypes }) : [];
  const wizards = new Map(loaded.map((definition) => [definition.name, definition]));
  const run = async (store: Store): Promise<void> => {
    const known = wizard === undefined || creates ? undefined : [...(await store.wizards()), ...wizards.keys()];
    if (wizard && known?.includes(wizard) === false)
      tell(`No drafts of a wizard "${wizard}" are stored.${suggest(wizard, known)}`);
    const services = createServices(store, wizards, terminalLogger);
    const audit = onlyReads ? unlessReadOnly(services.audit) : services.audit;
    await work(new Drafts({ ...services, audit }, commandActor()), wizards);
  };
  await withStore(await storeOf(command, config, { creates }), run, { creates });
}

/** For a command that changes no draft, and so also works on a backup that cannot be written. */
export function readingDrafts(command: Command, work: Work): Promise<void> {
  return withDrafts(command, work, { onlyReads: true });
}

/** The last two are PostgreSQL's: a standby or read-only session, and a role that may not write. */
const CANNOT_WRITE = ['EROFS', 'EACCES', 'EPERM', '25006', '42501'];

/** Whoever can run the command can read the store without it, so refusing would protect nothing. */
function unlessReadOnly(audit: Audit): Audit {
  let readOnly = false;
  return async (entry) => {
    try {
      if (!readOnly) await audit(entry);
    } catch (error) {
      if (!hasCode(error, ...CANNOT_WRITE)) throw error;
      readOnly = true;
      tell('The store is read-only, so nothing was audited.');
    }
  };
}

function userName(): string {
  try {
    return process.env.SUDO_USER ?? userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return `uid ${process.getuid?.()}`;
  }
}
