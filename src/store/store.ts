import type { Readable } from 'node:stream';
import type { DraftKey } from '../draft/draft.ts';
import type { Status } from '../draft/summary.ts';

/** A document as a store holds it: the exact bytes, which may be damaged. */
export interface Stored extends DraftKey {
  readonly document: Buffer;
  /** When it was last written. */
  readonly modified: Date;
  /** When it was archived, if it is an archive. */
  readonly archived?: Date;
}

/** Selects documents; all that is given must hold. `matches` is the reference. */
export interface Filter {
  readonly wizard?: string;
  readonly status?: Status;
  readonly step?: string;
  readonly user?: string;
  readonly undelivered?: true;
  readonly updatedBefore?: Date;
  readonly updatedAfter?: Date;
  /** Documents of these statuses only, each last saved before its own time. */
  readonly due?: { readonly draft?: Date; readonly completed?: Date };
  /** Archives are left out by default. One whose draft is also live, after an interrupted move, is never listed. */
  readonly archives?: 'include' | 'only';
  readonly archivedBefore?: Date;
}

/** One wizard's figures. Archives count in all but the first three; playback copies only in `bytes`. */
export interface Tally {
  draft: number;
  completed: number;
  damaged: number;
  archived: number;
  undelivered: number;
  /** Documents before compression, and uploads. */
  bytes: number;
  /** By step, how many got to it. */
  reached: Map<string, number>;
  /** By step, how many open drafts stand at it. */
  stopped: Map<string, number>;
  /** By UTC day, as `2030-12-31`. */
  startsByDay: Map<string, number>;
  completionsByDay: Map<string, number>;
}

export interface Version {
  readonly id: string;
  /** Another number whenever the document has changed, by whatever means. */
  readonly version: number;
}

export const recordNames = ['secret', 'retention', 'sweep', 'admin', 'sensitive', 'places'] as const;
/** A small text that belongs to the installation and not to a draft. Later releases may add names. */
export type RecordName = (typeof recordNames)[number];

export interface AuditEntry {
  readonly id: string;
  /** An ISO time. */
  readonly time: string;
  readonly actor: string;
  readonly action: string;
  readonly wizard?: string;
  readonly draft?: string;
  /** Never an answer. */
  readonly detail?: string;
}

/**
 * What rate limits count in. A name is 32 lower-case hex digits of a keyed digest. Counts need not be durable. A store
 * deletes those that have expired, and may drop the oldest so that a flood cannot fill it.
 */
export interface Counts {
  /**
   * Adds one, atomically among all processes, and resolves with the sum. A count expires `window` milliseconds after
   * the earliest `now` that it was given, and then starts again at 1.
   */
  add(name: string, now: Date, window: number): Promise<number>;
  reset(name: string): Promise<void>;
}

export interface OpenOptions {
  /**
   * With `false`, opening changes nothing, needs only the right to read, and rejects if there is no such store.
   * Changes that are asked for afterwards are made as usual. Default: `true`.
   */
  readonly create?: boolean;
}

/**
 * Where drafts are kept. `koa-sequencer/store-suite` tests a store against this contract.
 *
 * Whatever takes a callback is atomic for its key, among all processes that share the store: the callback sees the
 * latest document, and nothing else changes it in between. Callbacks are synchronous and are called once at most. If
 * one throws, nothing changes and the error is passed on. A change is durable by the time its promise resolves.
 */
export interface Store {
  /** Prepares the store. Called once, before anything else. */
  open(options?: OpenOptions): Promise<void>;
  close(): Promise<void>;
  /** Rejects unless the store could take a save now. */
  check(): Promise<void>;
  /** Clears what crashes left behind, including uploads that no document has referred to for a day. */
  tidy(): Promise<void>;
  /** Only for a store in which a crash during `remove` can leave content that no key reaches. Every purge calls it. */
  finishRemovals?(): Promise<void>;

  /** The live document. */
  read(key: DraftKey): Promise<Buffer | undefined>;
  readArchive(key: DraftKey): Promise<Stored | undefined>;
  /** Creates or replaces the live document, unless `change` returns nothing. */
  update(key: DraftKey, change: (document: Buffer | undefined) => Buffer | undefined): Promise<void>;
  /** Moves the live document and its uploads into the archive, replacing any older archive of it. */
  archive(key: DraftKey, at: Date, confirm: (document: Buffer) => boolean): Promise<boolean>;
  /** Makes an archive live again. False if there is none, or if the draft is live already. */
  restore(key: DraftKey, change: (document: Buffer) => Buffer): Promise<boolean>;
  /** Deletes every trace: live document, archive and uploads, whole or not. False if there was no document, or `confirm` declined. */
  remove(key: DraftKey, confirm: (live: Buffer | undefined, archive: Stored | undefined) => boolean): Promise<boolean>;

  /** The names of the wizards that have documents, sorted. It may include some that no longer do. */
  wizards(): Promise<string[]>;
  /** Streams in any order and in flat memory. The store can be changed meanwhile. Quick by `user` and `undelivered`. */
  find(filter: Filter): AsyncIterable<Stored>;
  /** A slice of the matches, last saved first and then by id. */
  page(filter: Filter, offset: number, limit: number): Promise<{ total: number; items: Stored[] }>;
  /** With `quick`, a store that has yet to read many documents may count one that is damaged inside as sound. */
  tally(wizard: string, options?: { readonly quick?: boolean }): Promise<Tally>;
  /** A wizard's live documents, or its archives, in any order. With this, the console reads only those that have changed. */
  versions?(wizard: string, options: { readonly archived: boolean }): Promise<readonly Version[]>;
  /** How many documents it has read for a first list or tally that is under way. The console shows it meanwhile. */
  progress?(wizard: string): number;

  /** Stores an upload, before any document refers to it. If `content` fails, nothing is left. */
  writeUpload(key: DraftKey, upload: string, content: AsyncIterable<Uint8Array>): Promise<void>;
  /** An upload of a live or an archived draft. */
  readUpload(key: DraftKey, upload: string): Promise<Readable | undefined>;
  removeUpload(key: DraftKey, upload: string): Promise<void>;
  /** The wizards under which this id has uploads, whole or not. It lets a purge reach a draft that has no document yet. */
  wizardsWithUploads?(id: string): Promise<string[]>;

  readRecord(name: RecordName): Promise<string | undefined>;
  updateRecord(name: RecordName, change: (text: string | undefined) => string | undefined): Promise<void>;

  /** Without it, each process counts for itself. */
  readonly counts?: Counts;

  appendAudit(entries: readonly AuditEntry[]): Promise<void>;
  /** In the order of appending. Given a `draft`, a store may leave out entries that are not about it, to be quick. */
  readAudit(hint?: { readonly draft?: string }): AsyncIterable<AuditEntry>;
  /** Deletes the entries from before a time, and counts them. It loses none that is appended meanwhile. */
  trimAudit?(before: Date): Promise<number>;
}
