import { randomUUID } from 'node:crypto';
import { open, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { isGuid } from '../../common/guid.ts';
import type { DraftKey } from '../../draft/draft.ts';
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
import { type Layout, type Shelf, uploadPath } from './layout.ts';
import { findFile, readStored } from './shelves.ts';

/** Uploads lie in `uploads/<guid>/` beside their draft. They are found on any shelf, so a move may stop halfway. */
export class Uploads {
  readonly #layout: Layout;

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  async write(key: DraftKey, upload: string, content: AsyncIterable<Uint8Array>): Promise<void> {
    const path = uploadPath(this.#layout.live(key.wizard), key.id, upload);
    const temporary = join(this.#layout.own('incoming'), randomUUID());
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
      throw error;
    }
  }

  async read(key: DraftKey, upload: string): Promise<Readable | undefined> {
    // An upload that is being moved can slip past one search, from a shelf not yet tried to one already tried.
    return (await this.#search(key, upload)) ?? this.#search(key, upload);
  }

  async #search(key: DraftKey, upload: string): Promise<Readable | undefined> {
    for (const shelf of await this.#layout.shelves(key.wizard)) {
      const file = await open(uploadPath(shelf, key.id, upload)).catch(ifMissing);
      if (file) return file.createReadStream();
    }
    return undefined;
  }

  async remove(key: DraftKey, upload: string): Promise<void> {
    for (const shelf of await this.#layout.shelves(key.wizard)) {
      await rm(uploadPath(shelf, key.id, upload), { force: true });
      await removeIfEmpty(uploadPath(shelf, key.id));
    }
  }

  /** Brings all of a draft's uploads to one shelf. */
  async gather(id: string, target: Shelf): Promise<void> {
    for (const shelf of await this.#layout.shelves(target.wizard)) {
      if (shelf.folder === target.folder) continue;
      for (const upload of (await namesIn(uploadPath(shelf, id))).filter(isGuid)) {
        await moveFile(uploadPath(shelf, id, upload), uploadPath(target, id, upload)).catch(ifMissing);
      }
      await removeIfEmpty(uploadPath(shelf, id));
    }
  }

  async clearIncoming(): Promise<void> {
    const folder = this.#layout.own('incoming');
    for (const name of await namesIn(folder)) {
      if ((await ageOf(join(folder, name))) > 3_600_000) await rm(join(folder, name), { force: true });
    }
  }

  /** The drafts that have a folder of uploads on a shelf. */
  async *owners(shelf: Shelf): AsyncGenerator<string> {
    for await (const name of streamNames(join(shelf.folder, 'uploads'))) if (isGuid(name)) yield name;
  }

  /** Old uploads on a shelf that their draft, wherever it is, does not refer to. */
  async orphans(shelf: Shelf, id: string): Promise<string[]> {
    const documents = (await this.#layout.shelves(shelf.wizard)).flatMap((place) => {
      const file = findFile(place, id);
      return (file && readStored(place, file)?.document) ?? [];
    });
    const uploads = (await namesIn(uploadPath(shelf, id))).filter(isGuid);
    const unused = orphansAmong(uploads, { wizard: shelf.wizard, id }, documents[0]).map((upload) =>
      uploadPath(shelf, id, upload),
    );
    const ages = await Promise.all(unused.map(ageOf));
    return unused.filter((_, index) => Number(ages[index]) > ORPHAN_AGE);
  }
}

async function moveFile(from: string, to: string): Promise<void> {
  await inFolder(dirname(to), () => rename(from, to));
  await syncFolder(dirname(to));
}
