import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isOutOfSpace } from '../../common/errors.ts';
import { SLUG } from '../../wizard/shapes.ts';
import { PRIVATE_FILE, PRIVATE_FOLDER } from './disk.ts';
import type { Layout } from './layout.ts';

/** Runs a step that needs space on the disk. The step must be safe to repeat. */
export type WithSpace = <T>(step: () => Promise<T>) => Promise<T>;

/** For saves and uploads, which simply fail on a full disk. */
export const withoutReserve: WithSpace = (step) => step();

const FILES = 32;
const FILE_BYTES = 2 ** 14;
/** Once the reserve is spent, how often a step waits for those beside it to give back what they took. */
const WAITS = 8;

/**
 * Files that only hold space, both bytes and inodes. Even deleting takes a little, for its lock and its audit entry, so
 * on a full disk they are given up one by one. They are made again afterwards, before saves can take their place.
 */
export class Reserve {
  readonly #layout: Layout;
  readonly #folder: string;
  #users = 0;
  #stepsDone = 0;
  /** The files that this process has given up and not yet made again. */
  readonly #owed = new Set<string>();

  constructor(layout: Layout) {
    this.#layout = layout;
    this.#folder = layout.own('reserve');
  }

  /** Lets some work draw on the reserve. With `setUp`, a folder that has none gets one. */
  async lend<T>(work: (withSpace: WithSpace) => Promise<T>, { setUp = false } = {}): Promise<T> {
    this.#users += 1;
    try {
      return await work((step) => this.#run(step));
    } finally {
      this.#users -= 1;
      if (this.#users === 0 && (setUp || this.#owed.size > 0)) tried(() => this.#refill());
    }
  }

  async #run<T>(step: () => Promise<T>): Promise<T> {
    for (let waits = 0, releases = 0, seen = this.#stepsDone; ; ) {
      try {
        const result = await step();
        this.#stepsDone += 1;
        return result;
      } catch (error) {
        // While the steps beside it get on, its turn will come.
        if (this.#stepsDone > seen) [waits, seen] = [0, this.#stepsDone];
        if (!isOutOfSpace(error) || waits === WAITS || releases > 4 * FILES) throw error;
        if (this.#release()) releases += 1;
        else await sleep(2 ** waits++);
      }
    }
  }

  #release(): boolean {
    for (let number = 0; number < FILES; number += 1) {
      const path = join(this.#folder, String(number));
      if (!tried(() => fs.unlinkSync(path))) continue;
      this.#owed.add(path);
      return true;
    }
    return this.#dispensable().some((path) => tried(() => fs.unlinkSync(path)));
  }

  /** The last resort, for a disk that filled before it had a reserve: files that come back by themselves. */
  #dispensable(): string[] {
    const names = fs.existsSync(this.#layout.root) ? fs.readdirSync(this.#layout.root) : [];
    const indexes = names.filter((name) => SLUG.test(name)).map((wizard) => this.#layout.index(wizard));
    return [this.#layout.own('health'), ...indexes.map((index) => join(index, 'complete'))];
  }

  /** Beyond what it gave up, it takes only from plenty: the space that a purge has just freed is for saves. */
  #refill(): void {
    const disk = fs.statfsSync(this.#layout.root);
    const countsInodes = disk.files > 0;
    const files = countsInodes ? Math.min(FILES, Math.floor(disk.files / 4)) : FILES;
    const bytes = Math.min(files * FILE_BYTES, (disk.blocks * disk.bsize) / 8);
    const plenty = disk.bavail * disk.bsize > 2 * bytes && (!countsInodes || disk.ffree > 2 * files);
    if (plenty) fs.mkdirSync(this.#folder, { recursive: true, mode: PRIVATE_FOLDER });

    for (let number = files - 1; number >= 0; number -= 1) {
      const path = join(this.#folder, String(number));
      const size = number * FILE_BYTES < bytes ? FILE_BYTES : 0;
      if ((plenty || this.#owed.has(path)) && tried(() => growTo(path, size))) this.#owed.delete(path);
    }
  }
}

function growTo(path: string, size: number): void {
  const present = fs.statSync(path, { throwIfNoEntry: false })?.size;
  if (present !== undefined && present >= size) return;
  // Random, so that no file system compresses it away, and outside ASCII, so that no search of the folder finds a word.
  const filler = randomBytes(size - (present ?? 0)).map((byte) => byte | 0x80);
  fs.appendFileSync(path, filler, { mode: PRIVATE_FILE });
}

/** Whether it worked. The reserve is a help, and its own failures must not fail anything else. */
function tried(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
