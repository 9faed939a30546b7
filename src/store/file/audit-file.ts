import { type FileHandle, open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { isOutOfSpace } from '../../common/errors.ts';
import { jsonLine } from '../../common/text.ts';
import type { AuditEntry } from '../store.ts';
import { ifMissing, inFolder, PRIVATE_FILE, syncFolder } from './disk.ts';

export async function appendAudit(path: string, entries: readonly AuditEntry[]): Promise<void> {
  const file = await inFolder(dirname(path), () => open(path, 'a+', PRIVATE_FILE));
  try {
    const { size } = await file.stat();
    const { buffer: last } = await file.read(Buffer.from('\n'), 0, 1, Math.max(0, size - 1));
    // A crash can leave a line cut short, which must not swallow the next.
    const lines = (last[0] === 10 ? '' : '\n') + entries.map(jsonLine).join('');
    try {
      await file.appendFile(lines);
      await file.sync();
    } catch (error) {
      // Otherwise the entries that did fit would be there twice after another attempt.
      if (isOutOfSpace(error)) await file.truncate(size);
      throw error;
    }
    if (size === 0) await syncFolder(dirname(path));
  } finally {
    await file.close();
  }
}

/** Only the lines that contain `mention` are parsed. */
export async function* readAudit(path: string, mention = ''): AsyncGenerator<AuditEntry> {
  const file = await open(path).catch(ifMissing);
  if (!file) return;
  try {
    for await (const block of blocksOfLines(file)) {
      if (!block.includes(mention)) continue;
      for (const line of block.split('\n')) {
        const entry = line.includes(mention) && parseLine(line);
        if (entry) yield entry;
      }
    }
  } finally {
    await file.close();
  }
}

/** The log without the entries from before a time. A line that tells no time stays. */
export async function auditSince(path: string, time: Date): Promise<{ content: Buffer; dropped: number }> {
  const since = time.toISOString();
  const isKept = (line: string): boolean => (/"time": ?"([^"]+)"/.exec(line)?.[1] ?? since) >= since;
  const kept: Buffer[] = [];
  let dropped = 0;
  const file = await open(path).catch(ifMissing);
  try {
    for await (const block of file ? blocksOfLines(file) : []) {
      const lines = block.split('\n');
      const rest = lines.filter(isKept);
      dropped += lines.length - rest.length;
      kept.push(Buffer.from(rest.join('\n')));
    }
  } finally {
    await file?.close();
  }
  return { content: Buffer.concat(kept), dropped };
}

/** The text of a file, in pieces that split no line. */
async function* blocksOfLines(file: FileHandle): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of file.createReadStream({ encoding: 'utf8' })) {
    const text: string = rest + chunk;
    const end = text.lastIndexOf('\n') + 1;
    yield text.slice(0, end);
    rest = text.slice(end);
  }
  yield rest;
}

function parseLine(line: string): AuditEntry | undefined {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
