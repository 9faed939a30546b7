import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import type { Keyring } from '../access/keyring.ts';
import { newLink, resumePath, tokenFor } from '../access/resume-links.ts';
import { SequencerError } from '../common/errors.ts';
import { type Draft, type DraftKey, isUndelivered, uploadsOf } from '../draft/draft.ts';
import { addLink } from '../draft/links.ts';
import { toXml } from '../draft/write-xml.ts';
import type { Answers } from '../fields/value.ts';
import { changeDeliveries } from '../jobs/outbox/deliveries.ts';
import type { Outbox } from '../jobs/outbox/outbox.ts';
import { requested } from '../jobs/outbox/retry.ts';
import { giveUpReminder, withoutReminder } from '../jobs/reminders.ts';
import type { Services } from '../jobs/services.ts';
import { type SweepOptions, type SweepReport, sweep } from '../jobs/sweep.ts';
import { changeDraft } from '../store/repository.ts';
import type { AuditEntry } from '../store/store.ts';
import type { Wizard } from '../wizard/wizard.ts';
import { checkOptionsOf } from './arguments.ts';
import { type DraftDetail, detailOf } from './detail.ts';
import { type ExportOptions, exportDrafts } from './export.ts';
import { type DraftFilter, toStoreFilter, withoutNames } from './filter.ts';
import { type Imported, type ImportOptions, importRecording } from './import.ts';
import { type DraftInfo, type Opened, open } from './info.ts';
import { type DraftMessage, messagesOf } from './messages.ts';
import { type PurgeOptions, type PurgeReport, purge } from './purge.ts';
import { type Download, packRecording } from './recording.ts';
import { listPage, lookUp, select } from './select.ts';
import { loadSensitive } from './sensitive.ts';
import { draftToStart, type StartOptions, storeStarted, wizardCalled } from './start.ts';
import { type Stats, statsOf } from './stats.ts';

/** The command line makes no links, and so has none of these. */
interface AdminServices extends Services {
  readonly keyring?: Keyring;
  readonly outbox?: Outbox;
  readonly linkLife?: number;
  readonly publicUrl?: URL | undefined;
}

/**
 * What an admin can do, for the console, the command line and your own code alike. Drafts are named by GUID. Whatever
 * opens, exports or changes a draft is written to the audit log, and so is a search among sensitive answers.
 *
 * @example
 * const { items } = await sequencer.drafts.list({ person: 'ada@example.com' });
 * await sequencer.drafts.as('privacy desk').purge({ person: 'ada@example.com' });
 */
export class Drafts {
  readonly #services: AdminServices;
  readonly #actor: string;

  constructor(services: AdminServices, actor = 'code') {
    this.#services = services;
    this.#actor = actor;
  }

  /** The same operations, under another name in the audit log. */
  as(actor: string): Drafts {
    return new Drafts(this.#services, actor);
  }

  /** Newest first. */
  async list(
    filter: DraftFilter = {},
    options: { offset?: number; limit?: number } = {},
  ): Promise<{ total: number; items: DraftInfo[] }> {
    checkOptionsOf('list', options);
    await this.#logSensitiveSearch(filter);
    return listPage(this.#services, filter, options.offset ?? 0, options.limit ?? 50);
  }

  /** Every draft that passes the filter, in no particular order and in flat memory. */
  async *each(filter: DraftFilter = {}): AsyncGenerator<DraftInfo> {
    await this.#logSensitiveSearch(filter);
    for await (const { info } of select(this.#services, filter)) yield info;
  }

  async get(id: string, options: { sensitive?: boolean } = {}): Promise<DraftDetail | undefined> {
    checkOptionsOf('get', options);
    const { sensitive = false } = options;
    const opened = await lookUp(this.#services.store, id);
    if (!opened) return undefined;
    await this.#log(sensitive ? 'reveal' : 'view', opened.info);
    const { wizard } = opened.info;
    const sensitiveIn = await loadSensitive(this.#services);
    return detailOf(opened, this.#services.wizards.get(wizard), sensitiveIn(wizard), sensitive);
  }

  /** A draft's mail as today's definition would send it, with sensitive answers masked and links that open nothing. */
  async messages(id: string): Promise<DraftMessage[]> {
    const { outbox } = this.#services;
    if (!outbox) throw new SequencerError('Only a running sequencer can show messages.');
    const draft = sound(await this.#find(id));
    await this.#log('view', draft, 'messages');
    const sensitiveIn = await loadSensitive(this.#services);
    return messagesOf(outbox, draft, sensitiveIn(draft.wizard));
  }

  /**
   * Makes a draft, and a resume link to it: for an invitation, or to edit a record that exists.
   *
   * @example
   * const { path } = await sequencer.drafts.start('quote', { user: 'ada', answers: policy, done: true });
   */
  async start<A = Answers>(
    wizard: string | Wizard<A>,
    options: StartOptions<NoInfer<A>> = {},
  ): Promise<{ id: string; path: string; url?: string; expires: string }> {
    const served = wizardCalled(this.#services, typeof wizard === 'string' ? wizard : wizard.name);
    const draft = await draftToStart(served, options);
    await storeStarted(this.#services, this.#actor, draft);
    return { id: draft.id, ...(await this.link(draft.id)) };
  }

  stats(wizard?: string): Promise<Stats> {
    return statsOf(this.#services, wizard);
  }

  /** Deletes for good, with archives, uploads and links. An empty filter is refused. */
  async purge(selection: string | readonly string[] | DraftFilter, options: PurgeOptions = {}): Promise<PurgeReport> {
    checkOptionsOf('purge', options);
    const chosen = typeof selection === 'string' ? [selection] : (selection ?? {});
    if (!('length' in chosen)) await this.#logSensitiveSearch(chosen);
    return purge(this.#services, this.#actor, chosen, options);
  }

  /** Runs retention now, by the rules that the server last ran with. */
  async sweep(options?: SweepOptions): Promise<SweepReport> {
    checkOptionsOf('sweep', options);
    return sweep(this.#services, options);
  }

  async archive(id: string): Promise<void> {
    const { store, events } = this.#services;
    const { wizard, id: guid } = await this.#live(id);
    const key = { wizard, id: guid };
    await giveUpReminder(store, key);
    const archived = await store.archive(key, new Date(), (document) => {
      if (!isUndelivered(sound(open({ ...key, document })))) return true;
      throw new SequencerError(`Draft ${guid} has not been delivered yet, and from the archive it never would be.`);
    });
    if (!archived) throw new SequencerError(`Draft ${guid} has just been archived or deleted.`);
    events.emit('archived', key);
    await this.#log('archive', key);
  }

  /** Brings a draft back from the archive. Its clock starts again. */
  async restore(id: string): Promise<void> {
    const { info } = await this.#find(id);
    const restored = await this.#services.store.restore(info, (document) => {
      const draft = sound(open({ wizard: info.wizard, id: info.id, document }));
      return toXml({ ...withoutReminder(draft), revision: draft.revision + 1, updated: new Date().toISOString() });
    });
    if (!restored) throw new SequencerError(`Draft ${info.id} is not archived.`);
    await this.#log('restore', info);
  }

  /** Makes a resume link. `path` starts at the sequencer's root; `url` needs the `publicUrl` option. */
  async link(id: string): Promise<{ path: string; url?: string; expires: string }> {
    const { store, keyring, linkLife, publicUrl } = this.#services;
    if (!keyring || !linkLife) throw new SequencerError('Only a running sequencer has the secret to make a link.');
    const draft = await this.#live(id);
    const token = tokenFor(keyring, draft, randomUUID());
    const linked = await changeDraft(
      store,
      draft,
      (now) => now && { ...addLink(now, newLink(token, linkLife), new Date()), revision: now.revision + 1 },
    );
    const expires = linked?.links.at(-1)?.expires;
    if (!expires) throw new SequencerError(`Draft ${draft.id} has just been archived or deleted.`);
    await this.#log('link', draft);
    const path = `/${draft.wizard}/${resumePath(token)}`;
    return { path, url: publicUrl && publicUrl.href.replace(/\/$/, '') + path, expires };
  }

  /** Ends the wait of a failed delivery, and revives a refused one. A running server then makes the attempt within moments. */
  async retry(id: string): Promise<void> {
    const draft = await this.#live(id);
    if (draft.deliveries.every(({ delivered }) => delivered))
      throw new SequencerError(`Draft ${draft.id} has nothing to deliver.`);
    await changeDeliveries(this.#services.store, draft, requested);
    await this.#log('retry', draft);
  }

  /** Streams the answers of all drafts that pass the filter, in no particular order. */
  async export(filter: DraftFilter, options: ExportOptions): Promise<Readable> {
    checkOptionsOf('export', options);
    const { format, sensitive } = options;
    toStoreFilter(filter);
    const sensitiveIn = await loadSensitive(this.#services);
    await this.#logSensitiveSearch(filter);
    const detail = JSON.stringify({ format, ...withoutNames(filter), sensitive });
    await this.#services.audit({ actor: this.#actor, action: 'export', wizard: filter.wizard, detail });
    return Readable.from(exportDrafts(this.#services, filter, sensitiveIn, options), { objectMode: false });
  }

  /** The whole draft, sensitive answers and uploads included, as a file that `import` reads. */
  async download(id: string): Promise<Download> {
    const opened = await this.#find(id);
    await this.#log('download', opened.info);
    const sensitiveIn = await loadSensitive(this.#services);
    return packRecording(this.#services.store, opened, sensitiveIn(opened.info.wizard));
  }

  async downloadUpload(id: string, uploadId: string): Promise<Download> {
    const draft = sound(await this.#find(id));
    const upload = uploadsOf(draft).find((candidate) => candidate.id === uploadId);
    if (upload) await this.#log('download', draft, `upload ${upload.id}`);
    const content = upload && (await this.#services.store.readUpload(draft, upload.id));
    if (!upload || !content) throw new SequencerError(`Draft ${draft.id} has no such upload.`);
    return { filename: upload.filename, type: upload.type, content };
  }

  /** Brings in a recording as a playback copy, which never delivers and stays out of statistics and exports. */
  async import(recording: Uint8Array | AsyncIterable<Uint8Array>, options: ImportOptions = {}): Promise<Imported> {
    checkOptionsOf('import', options);
    const source = Readable.from(recording instanceof Uint8Array ? [recording] : recording, { objectMode: false });
    const imported = await importRecording(this.#services, source, options).finally(() => source.destroy());
    await this.#log('import', imported, imported.playback && `playback of ${imported.playback}`);
    return imported;
  }

  /** The audit log, oldest first. */
  audit(): AsyncIterable<AuditEntry> {
    return this.#services.store.readAudit();
  }

  async #find(id: string): Promise<Opened> {
    const opened = await lookUp(this.#services.store, id);
    if (!opened) throw new SequencerError(`There is no draft ${id}.`);
    return opened;
  }

  async #live(id: string): Promise<Draft> {
    const opened = await this.#find(id);
    if (opened.info.archived) throw new SequencerError(`Draft ${opened.info.id} is archived.`);
    return sound(opened);
  }

  async #logSensitiveSearch({ search, sensitive, wizard }: DraftFilter): Promise<void> {
    if (search === undefined || !sensitive) return;
    await this.#services.audit({ actor: this.#actor, action: 'search', wizard, detail: 'among sensitive answers' });
  }

  #log(action: string, { wizard, id }: DraftKey, detail?: string): Promise<void> {
    return this.#services.audit({ actor: this.#actor, action, wizard, draft: id, detail });
  }
}

function sound({ draft, info }: Opened): Draft {
  if (!draft)
    throw new SequencerError(`Draft ${info.id} is damaged at line ${info.damage?.line}: ${info.damage?.reason}`);
  return draft;
}
