import fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { coalesce, pacer } from '../../common/async.ts';
import { hasCode, ignore } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';

// Plain descriptors cost markedly less than the file handles of `fs/promises`.
export const open = promisify(fs.open);
export const close = promisify(fs.close);
export const fsync = promisify(fs.fsync);
export const write = promisify(fs.writeFile);
const read = promisify(fs.read);

export const PRIVATE_FILE = 0o600;
export const PRIVATE_FOLDER = 0o700;
export const ifMissing = ignore('ENOENT', 'ENOTDIR');

const CHUNK = 16_384;

/** A file's bytes, or as many as show that it is too large to be a draft. */
export async function readDocument(path: string): Promise<Buffer | undefined> {
  const file = await open(path, 'r').catch(ifMissing);
  if (file === undefined) return undefined;
  try {
    const chunks: Buffer[] = [];
    for (let full = true; full && chunks.length * CHUNK <= limits.document; ) {
      const { buffer, bytesRead } = await read(file, Buffer.allocUnsafe(CHUNK), 0, CHUNK, null);
      chunks.push(buffer.subarray(0, bytesRead));
      full = bytesRead === CHUNK;
    }
    return Buffer.concat(chunks);
  } finally {
    await close(file);
  }
}

/** On Windows a rename fails while a virus scanner or an editor has the file open. */
export async function rename(from: string, to: string): Promise<void> {
  for (let pause = 10; ; pause *= 2) {
    try {
      return await fs.promises.rename(from, to);
    } catch (error) {
      if (pause > 320 || !hasCode(error, 'EPERM', 'EBUSY', 'EACCES')) throw error;
      await sleep(pause);
    }
  }
}

const syncs = new Map<string, { run: () => Promise<void>; callers: number }>();

/** Makes a folder's entries durable. Saves that arrive together share one sync. */
export async function syncFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return;
  const sync = syncs.get(folder) ?? { run: coalesce(() => syncNow(folder)), callers: 0 };
  syncs.set(folder, sync);
  sync.callers += 1;
  try {
    await sync.run();
  } finally {
    sync.callers -= 1;
    if (sync.callers === 0) syncs.delete(folder);
  }
}

async function syncNow(folder: string): Promise<void> {
  // Someone else may have removed the folder once it was empty.
  const descriptor = await open(folder, 'r').catch(ifMissing);
  if (descriptor !== undefined) await fsync(descriptor).finally(() => close(descriptor));
}

/** Runs something that needs a folder, creating the folder only if it is missing: anyone may delete one at any time. */
export async function inFolder<T>(folder: string, action: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      return await action();
    } catch (error) {
      if (attempt === 3 || !hasCode(error, 'ENOENT')) throw error;
      await makeFolder(folder);
    }
  }
}

async function makeFolder(folder: string): Promise<void> {
  const topmost = await fs.promises.mkdir(folder, { recursive: true, mode: PRIVATE_FOLDER });
  for (let made = folder; topmost && made.length >= topmost.length; made = dirname(made))
    await syncFolder(dirname(made));
}

export async function namesIn(folder: string): Promise<string[]> {
  return (await fs.promises.readdir(folder).catch(ifMissing)) ?? [];
}

/** Streams the names in a folder of any size, and leaves room for other requests however busy the loop over it is. */
export async function* streamNames(folder: string): AsyncGenerator<string> {
  const entries = await fs.promises.opendir(folder, { bufferSize: 256 }).catch(ifMissing);
  if (!entries) return;
  const pace = pacer();
  try {
    for (let entry = entries.readSync(); entry; entry = entries.readSync()) {
      yield entry.name;
      const rest = pace();
      if (rest) await rest;
    }
  } finally {
    entries.closeSync();
  }
}

export async function ageOf(path: string): Promise<number> {
  return Date.now() - ((await fs.promises.stat(path).catch(ifMissing))?.mtimeMs ?? Date.now());
}

export async function removeIfEmpty(folder: string): Promise<void> {
  await fs.promises.rmdir(folder).catch(ignore('ENOENT', 'ENOTEMPTY', 'EEXIST', 'ENOTDIR'));
}
