import { type Stats, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { coalesce } from '../../common/async.ts';
import { type Outline, type Summary, summarise } from '../../draft/summary.ts';
import { newestFirst } from '../query.ts';
import { type Filed, findFile, outlineOf, readWithStats, streamFiles } from './draft-files.ts';
import type { DraftFolder } from './layout.ts';

/** How long a list waits for the folder to be checked, if it was checked within `STILL_WARM`. */
const PATIENCE = 80;
const STILL_WARM = 60_000;
/** Past this many files, the first look at a folder only skims them. */
const PARSED_AT_FIRST = 2000;
/** File times are coarse, so a file that changed this recently may change again without showing it. */
const UNSETTLED = 2000;

export interface Card extends Outline {
  readonly id: string;
  readonly archived?: number;
  /** Only once the document has been parsed in full. */
  readonly summary: Summary | undefined;
  /** Changes whenever the file does; none while that cannot be relied on. */
  readonly version: number | undefined;
  seenIn: number;
}

const versionOf = (stats: Stats | undefined): number => (stats ? stats.ctimeMs + stats.size + stats.ino : 0);

/**
 * What one folder holds, kept in memory for lists and figures. Every use checks it against the files, and reads only
 * those that have changed.
 */
export class Catalogue {
  readonly folder: DraftFolder;
  readonly #cards = new Map<string, Card>();
  readonly #written = new Set<string>();
  readonly #shared = new Map<string, unknown>();
  readonly #refresh = coalesce(() => this.#check());
  #sorted: Card[] = [];
  /** What has come and gone since the last sort. */
  readonly #fresh: Card[] = [];
  readonly #outdated = new Set<Card>();
  #round = 0;
  #checked = 0;
  #wantsSummaries = false;
  #hasSummaries = false;

  constructor(folder: DraftFolder) {
    this.folder = folder;
  }

  /** Notes a change made by this process, which the next list shows however large the folder is. */
  noteChange(id: string): void {
    this.#written.add(id);
  }

  has(id: string): boolean {
    return this.#cards.has(id);
  }

  /** Newest first. In a very large folder, a change from outside may only show the next time. */
  async cards({ summaries }: { summaries: boolean }): Promise<readonly Card[]> {
    const warm = Date.now() - this.#checked < STILL_WARM && (this.#hasSummaries || !summaries);
    this.#wantsSummaries ||= summaries;
    await (warm ? Promise.race([this.#refresh(), sleep(PATIENCE, undefined, { ref: false })]) : this.#refresh());
    for (const id of this.#written) this.#update(id, findFile(this.folder, id));
    if (this.#fresh.length + this.#outdated.size > 0) {
      // What is in order already costs the sort little.
      const current = this.#fresh
        .splice(0)
        .concat(this.#sorted)
        .filter((card) => !this.#outdated.has(card));
      this.#sorted = current.sort(newestFirst);
      this.#outdated.clear();
    }
    return this.#sorted;
  }

  async #check(): Promise<void> {
    const summaries = this.#wantsSummaries;
    this.#round += 1;
    for await (const file of streamFiles(this.folder)) this.#update(file.id, file);
    // A listing can miss a file that is replaced meanwhile, so each one that seems gone is looked for by name.
    for (const card of this.#cards.values())
      if (card.seenIn !== this.#round) this.#update(card.id, findFile(this.folder, card.id));
    this.#checked = Date.now();
    this.#hasSummaries = summaries;
  }

  #update(id: string, file: Filed | undefined): void {
    const written = this.#written.delete(id);
    const known = this.#cards.get(id);
    const wouldDo = known && file && !written && (known.summary || !this.#wantsSummaries);
    if (wouldDo && known.version === versionOf(statSync(file.path, { throwIfNoEntry: false }))) {
      known.seenIn = this.#round;
      return;
    }
    if (known) this.#outdated.add(known);
    const found = file && readWithStats(this.folder, file);
    if (!found) return void this.#cards.delete(id);
    const { stored, stats } = found;

    const thorough = this.#wantsSummaries || this.#checked > 0 || this.#cards.size < PARSED_AT_FIRST;
    const parsed = thorough ? summarise(stored, stored.document, stored.modified) : undefined;
    const outline = parsed ?? outlineOf(stored);
    const { status, updated, undelivered } = outline;
    const [step, user] = [this.#share(outline.step), this.#share(outline.user)];
    const card: Card = {
      id,
      status,
      updated,
      step,
      user,
      undelivered,
      archived: stored.archived?.getTime(),
      summary: parsed && { ...parsed, step, user, reached: this.#share(parsed.reached) },
      version: Math.abs(Date.now() - stats.ctimeMs) < UNSETTLED ? undefined : versionOf(stats),
      seenIn: this.#round,
    };
    this.#cards.set(id, card);
    this.#fresh.push(card);
  }

  /** One copy of each value. A piece cut from a document would keep the whole of that document in memory. */
  #share<T>(value: T): T {
    if (value === undefined) return value;
    const json = JSON.stringify(value);
    if (!this.#shared.has(json)) this.#shared.set(json, JSON.parse(json));
    return this.#shared.get(json) as T;
  }
}
