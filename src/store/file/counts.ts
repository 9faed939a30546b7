// Counts in 256 small JSON files, by the first two digits of their names. Each file is rewritten in place under a lock,
// and never synced: what a crash damages starts again from nothing.

import fs from 'node:fs';
import { join } from 'node:path';
import { isOutOfSpace } from '../../common/errors.ts';
import { type Count, MOST_COUNTS, oneMore } from '../counts.ts';
import { countName } from '../names.ts';
import type { Counts } from '../store.ts';
import { inFolder, namesIn, PRIVATE_FILE } from './disk.ts';
import type { Locks } from './locks.ts';

const MOST_IN_A_FILE = Math.ceil(MOST_COUNTS / 256);

const fileOf = (name: string): string => countName(name).slice(0, 2);

export class FileCounts implements Counts {
  readonly #folder: string;
  readonly #locks: Locks;

  constructor(folder: string, locks: Locks) {
    this.#folder = folder;
    this.#locks = locks;
  }

  async add(name: string, now: Date, window: number): Promise<number> {
    let sum = 0;
    await this.#change(fileOf(name), now, (counts) => {
      const after = oneMore(counts.get(name), now, window);
      counts.set(name, after);
      sum = after.count;
    });
    return sum;
  }

  async reset(name: string): Promise<void> {
    await this.#change(fileOf(name), new Date(), (counts) => counts.delete(name));
  }

  async clearExpired(): Promise<void> {
    const files = (await namesIn(this.#folder)).filter((name) => /^[\da-f]{2}$/.test(name));
    try {
      for (const file of files) await this.#change(file, new Date(), () => {});
    } catch (error) {
      // A sweep must work on a full disk, where there may be no room for a lock.
      if (!isOutOfSpace(error)) throw error;
    }
  }

  #change(file: string, now: Date, change: (counts: Map<string, Count>) => void): Promise<void> {
    const path = join(this.#folder, file);
    // Not truncated on opening, which would make ext4 write the file out when it is closed.
    const open = async (): Promise<number> =>
      fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_CREAT, PRIVATE_FILE);
    // Given nothing to put in place, `replace` is only a lock, and a cheaper one than `hold`.
    return this.#locks.replace(`_counts-${file}`, async (): Promise<undefined> => {
      const descriptor = await inFolder(this.#folder, open);
      try {
        const counts = unexpiredIn(fs.readFileSync(descriptor, 'utf8'), now);
        change(counts);
        const kept = Object.fromEntries([...counts].slice(-MOST_IN_A_FILE));
        if (counts.size === 0) fs.unlinkSync(path);
        else fs.ftruncateSync(descriptor, fs.writeSync(descriptor, JSON.stringify(kept), 0));
      } finally {
        fs.closeSync(descriptor);
      }
    });
  }
}

/** Oldest first. */
function unexpiredIn(text: string, now: Date): Map<string, Count> {
  try {
    const all = Object.entries<Count>(JSON.parse(text));
    return new Map(all.filter(([, { count, expires }]) => Number.isInteger(count) && expires > now.getTime()));
  } catch {
    return new Map();
  }
}
