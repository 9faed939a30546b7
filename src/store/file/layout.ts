import { existsSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { isGuid } from '../../common/guid.ts';
import type { DraftKey } from '../../draft/draft.ts';
import { guid, wizardName } from '../names.ts';
import { namesIn } from './disk.ts';

/** A folder of documents: a wizard's live ones, or one month of its archive. */
export interface DraftFolder {
  readonly wizard: string;
  readonly path: string;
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

  live(wizard: string): DraftFolder {
    return { wizard, path: `${this.root}${sep}${wizardName(wizard)}` };
  }

  archive(wizard: string, month: string): DraftFolder {
    return { wizard, month, path: resolve(this.live(wizard).path, 'archive', month) };
  }

  /** Newest first. */
  async archives(wizard: string): Promise<DraftFolder[]> {
    const months = (await namesIn(this.archive(wizard, '').path)).filter((name) => /^\d{4}-\d\d$/.test(name));
    return months
      .sort()
      .reverse()
      .map((month) => this.archive(wizard, month));
  }

  /** The live folder, then the archives. */
  async folders(wizard: string): Promise<DraftFolder[]> {
    return [this.live(wizard), ...(await this.archives(wizard))];
  }

  index(wizard: string): string {
    return resolve(this.live(wizard).path, 'index');
  }

  lockName({ wizard, id }: DraftKey): string {
    return `${wizardName(wizard)}.${guid(id)}`;
  }
}

/** The name that the store gives a document, then those that it may have after a trip through Windows. */
function spellings({ month }: DraftFolder, id: string): [string, ...string[]] {
  const ending = month ? '.xml.gz' : '.xml';
  const [upperId, upperEnding] = [id.toUpperCase(), ending.toUpperCase()];
  return [id + ending, upperId + ending, id + upperEnding, upperId + upperEnding];
}

export function pathOf(folder: DraftFolder, id: string): string {
  return `${folder.path}${sep}${guid(id)}${folder.month ? '.xml.gz' : '.xml'}`;
}

/** Every file in the folder that is this draft's. */
export function filesOf(folder: DraftFolder, id: string): string[] {
  return spellings(folder, guid(id))
    .map((name) => `${folder.path}${sep}${name}`)
    .filter((path) => existsSync(path));
}

/** The draft that a file in the folder holds; none for a stray file, or for a second spelling of a name. */
export function idOf(folder: DraftFolder, name: string): string | undefined {
  const id = name.slice(0, 36).toLowerCase();
  if (!isGuid(id)) return undefined;
  const usual = name === id + (folder.month ? '.xml.gz' : '.xml');
  return usual || filesOf(folder, id)[0] === `${folder.path}${sep}${name}` ? id : undefined;
}

/** The folder of a draft's uploads, or one upload in it. */
export function uploadPath(folder: DraftFolder, id: string, upload?: string): string {
  return resolve(folder.path, 'uploads', guid(id), upload === undefined ? '' : guid(upload));
}
