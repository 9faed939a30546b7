import { existsSync } from 'node:fs';
import { open, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { hasCode, SequencerError } from '../../common/errors.ts';
import { isGuid } from '../../common/guid.ts';
import type { DraftKey } from '../../draft/draft.ts';
import { SLUG } from '../../wizard/shapes.ts';
import { ORPHAN_AGE, orphansAmong } from '../orphans.ts';
import {
  ageOf,
  ifMissing,
  inFolder,
  namesIn,
  PRIVATE_FILE,
  removeIfEmpty,
  rename,
  streamNames,
  syncFolder,
} from './disk.ts';
import { findFile, readStored } from './draft-files.ts';
import { type DraftFolder, type Layout, uploadPath } from './layout.ts';
import { ownerHasDied, ownName } from './owner.ts';
import { withoutReserve } from './reserve.ts';

/**
 * Uploads lie in `uploads/<guid>/` beside their draft. They are found in any folder, so a move may stop halfway.
 * Until one is whole it lies in `incoming/`, under a name that starts with its wizard and its draft.
 */
export class Uploads {
  readonly #layout: Layout;
  readonly #incoming: string;

  constructor(layout: Layout) {
    this.#layout = layout;
    this.#incoming = layout.own('incoming');
  }

  async write(key: DraftKey, upload: string, content: AsyncIterable<Uint8Array>): Promise<void> {
    const path = uploadPath(this.#layout.live(key.wizard), key.id, upload);
    const temporary = join(this.#incoming, ownName(this.#layout.lockName(key)));
    // A stream that fails while the file is being opened has no listener yet, which would end the process.
    if (content instanceof Readable) content.on('error', () => {});
    const file = await inFolder(dirname(temporary), () => open(temporary, 'wx', PRIVATE_FILE));
    try {
      await writeFile(file, content)
        .then(() => file.sync())
        .finally(() => file.close());
      await moveFile(temporary, path);
    } catch (error) {
      await rm(temporary, { force: true });
      await removeIfEmpty(dirname(path));
      const deleted = hasCode(error, 'ENOENT') && (error as NodeJS.ErrnoException).path === temporary;
      throw deleted ? new SequencerError(`Upload ${upload} was deleted while it arrived.`) : error;
    }
  }

  async read(key: DraftKey, upload: string): Promise<Readable | undefined> {
    // An upload that is being moved can slip past one search, from a folder not yet tried to one already tried.
    return (await this.#search(key, upload)) ?? this.#search(key, upload);
  }

  async #search(key: DraftKey, upload: string): Promise<Readable | undefined> {
    for (const folder of await this.#layout.folders(key.wizard)) {
      const file = await open(uploadPath(folder, key.id, upload)).catch(ifMissing);
      if (file) return file.createReadStream();
    }
    return undefined;
  }

  async remove(key: DraftKey, upload: string): Promise<void> {
    for (const folder of await this.#layout.folders(key.wizard)) {
      await rm(uploadPath(folder, key.id, upload), { force: true });
      await removeIfEmpty(uploadPath(folder, key.id));
    }
  }

  /** Brings all of a draft's uploads to one folder. */
  async gather(id: string, target: DraftFolder, withSpace = withoutReserve): Promise<void> {
    for (const folder of await this.#layout.folders(target.wizard)) {
      if (folder.path === target.path) continue;
      for (const upload of (await namesIn(uploadPath(folder, id))).filter(isGuid)) {
        await withSpace(() => moveFile(uploadPath(folder, id, upload), uploadPath(target, id, upload))).catch(
          ifMissing,
        );
      }
      await removeIfEmpty(uploadPath(folder, id));
    }
  }

  /** Deletes what nobody is writing any more. */
  async clearIncoming(): Promise<void> {
    for (const name of await namesIn(this.#incoming)) {
      const path = join(this.#incoming, name);
      if (ownerHasDied(name) || (await ageOf(path)) > 3_600_000) await rm(path, { force: true });
    }
  }

  /** The paths of a draft's uploads that are not whole. */
  async unfinished(key: DraftKey): Promise<string[]> {
    const prefix = `${this.#layout.lockName(key)}.`;
    const names = (await namesIn(this.#incoming)).filter((name) => name.startsWith(prefix));
    return names.map((name) => join(this.#incoming, name));
  }

  async wizardsWith(id: string): Promise<string[]> {
    const arriving = (await namesIn(this.#incoming)).map((name) => name.split('.'));
    const wizards = new Set(arriving.flatMap(([wizard = '', draft]) => (draft === id ? [wizard] : [])));
    for (const name of await namesIn(this.#layout.root)) {
      if (SLUG.test(name) && existsSync(uploadPath(this.#layout.live(name), id))) wizards.add(name);
    }
    return [...wizards];
  }

  /** The drafts that have a folder of uploads in a folder. */
  async *owners(folder: DraftFolder): AsyncGenerator<string> {
    for await (const name of streamNames(join(folder.path, 'uploads'))) if (isGuid(name)) yield name;
  }

  /** Old uploads in a folder that their draft, wherever it is, does not refer to. */
  async orphans(folder: DraftFolder, id: string): Promise<string[]> {
    const documents = (await this.#layout.folders(folder.wizard)).flatMap((place) => {
      const file = findFile(place, id);
      return (file && readStored(place, file)?.document) ?? [];
    });
    const uploads = (await namesIn(uploadPath(folder, id))).filter(isGuid);
    const unused = orphansAmong(uploads, { wizard: folder.wizard, id }, documents[0]).map((upload) =>
      uploadPath(folder, id, upload),
    );
    const ages = await Promise.all(unused.map(ageOf));
    return unused.filter((_, index) => Number(ages[index]) > ORPHAN_AGE);
  }
}

async function moveFile(from: string, to: string): Promise<void> {
  await inFolder(dirname(to), () => rename(from, to));
  await syncFolder(dirname(to));
}
