import { open } from 'node:fs/promises';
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

export async function* readAudit(path: string): AsyncGenerator<AuditEntry> {
  const file = await open(path).catch(ifMissing);
  try {
    for await (const line of file?.readLines() ?? []) {
      const entry = parseLine(line);
      if (entry) yield entry;
    }
  } finally {
    await file?.close();
  }
}

function parseLine(line: string): AuditEntry | undefined {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
