import { existsSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { isGuid } from '../../common/guid.ts';
import type { DraftKey } from '../../draft/draft.ts';
import { guid, wizardName } from '../names.ts';
import { namesIn } from './disk.ts';

/** A folder of documents: a wizard's live ones, or one month of its archive. */
export interface Shelf {
  readonly wizard: string;
  readonly folder: string;
  /** As `2030-12`, for an archive. */
  readonly month?: string;
}

/** Where everything is in the data folder. Every name that becomes part of a path is checked here. */
export class Layout {
  readonly root: string;

  constructor(dataDir: string) {
    this.root = resolve(dataDir);
  }

  /** The store's own files. No wizard's name starts with a dot. */
  own(name: string): string {
    return `${this.root}${sep}.sequencer${sep}${name}`;
  }

  live(wizard: string): Shelf {
    return { wizard, folder: `${this.root}${sep}${wizardName(wizard)}` };
  }

  archive(wizard: string, month: string): Shelf {
    return { wizard, month, folder: resolve(this.live(wizard).folder, 'archive', month) };
  }

  /** Newest first. */
  async archives(wizard: string): Promise<Shelf[]> {
    const months = (await namesIn(this.archive(wizard, '').folder)).filter((name) => /^\d{4}-\d\d$/.test(name));
    return months
      .sort()
      .reverse()
      .map((month) => this.archive(wizard, month));
  }

  /** The live shelf, then the archives. */
  async shelves(wizard: string): Promise<Shelf[]> {
    return [this.live(wizard), ...(await this.archives(wizard))];
  }

  index(wizard: string): string {
    return resolve(this.live(wizard).folder, 'index');
  }

  lockName({ wizard, id }: DraftKey): string {
    return `${wizardName(wizard)}.${guid(id)}`;
  }
}

/** The name that the store gives a document, then those that it may have after a trip through Windows. */
function spellings({ month }: Shelf, id: string): [string, ...string[]] {
  const ending = month ? '.xml.gz' : '.xml';
  const [upperId, upperEnding] = [id.toUpperCase(), ending.toUpperCase()];
  return [id + ending, upperId + ending, id + upperEnding, upperId + upperEnding];
}

export function pathOf(shelf: Shelf, id: string): string {
  return `${shelf.folder}${sep}${guid(id)}${shelf.month ? '.xml.gz' : '.xml'}`;
}

/** Every file on the shelf that is this draft's. */
export function filesOf(shelf: Shelf, id: string): string[] {
  return spellings(shelf, guid(id))
    .map((name) => `${shelf.folder}${sep}${name}`)
    .filter((path) => existsSync(path));
}

/** The draft that a file on the shelf holds; none for a stray file, or for a second spelling of a name. */
export function idOf(shelf: Shelf, name: string): string | undefined {
  const id = name.slice(0, 36).toLowerCase();
  if (!isGuid(id)) return undefined;
  const usual = name === id + (shelf.month ? '.xml.gz' : '.xml');
  return usual || filesOf(shelf, id)[0] === `${shelf.folder}${sep}${name}` ? id : undefined;
}

/** The folder of a draft's uploads, or one upload in it. */
export function uploadPath(shelf: Shelf, id: string, upload?: string): string {
  return resolve(shelf.folder, 'uploads', guid(id), upload === undefined ? '' : guid(upload));
}
