import { randomUUID } from 'node:crypto';
import { type FileHandle, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { jsonLine } from '../../common/text.ts';

const BATCH = 65_536;

/** A list that waits in a private file and not in memory, for what can be written only after the last draft. */
export class Spool<T> {
  #file: FileHandle | undefined;
  #unwritten = '';

  async add(item: T): Promise<void> {
    this.#unwritten += jsonLine(item);
    if (this.#unwritten.length < BATCH) return;
    this.#file ??= await openPrivateFile();
    await this.#file.appendFile(this.#unwritten);
    this.#unwritten = '';
  }

  /** From the first item, each time that it is called. */
  async *items(): AsyncGenerator<T> {
    let rest = '';
    for await (const text of this.#texts()) {
      const lines = (rest + text).split('\n');
      rest = lines.pop() ?? '';
      for (const line of lines) yield JSON.parse(line);
    }
  }

  /** A file's own stream would close it when a reader stops early. */
  async *#texts(): AsyncGenerator<string> {
    const [decoder, buffer] = [new TextDecoder(), Buffer.allocUnsafe(BATCH)];
    for (let position = 0; this.#file; ) {
      const { bytesRead } = await this.#file.read({ buffer, position });
      if (bytesRead === 0) break;
      position += bytesRead;
      yield decoder.decode(buffer.subarray(0, bytesRead), { stream: true });
    }
    yield this.#unwritten;
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }
}

async function openPrivateFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `koa-sequencer-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  // An open file outlives its name, and then not even a crash leaves answers behind.
  await rm(path);
  return file;
}
