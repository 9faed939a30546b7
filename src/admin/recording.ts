import { basename } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { ReadableStream } from 'node:stream/web';
import { createGunzip, createGzip } from 'node:zlib';
import { createTarDecoder, createTarPacker } from 'modern-tar';
import { collect } from '../common/async.ts';
import { messageOf, SequencerError } from '../common/errors.ts';
import { toGuid } from '../common/guid.ts';
import { limits } from '../common/limits.ts';
import { formatBytes } from '../common/units.ts';
import { uploadsOf } from '../draft/draft.ts';
import { toXml } from '../draft/write-xml.ts';
import type { Store } from '../store/store.ts';
import type { Opened } from './info.ts';
import { markSensitive } from './mask.ts';

// A recording is a draft's XML, or with uploads a .tar.gz of `<guid>.xml` followed by `uploads/<upload>`.

/** A file to save or send. */
export interface Download {
  readonly filename: string;
  readonly type: string;
  readonly content: Readable;
}

/** The document names the `marked` fields as sensitive, so that they are masked wherever it is imported. */
export function packRecording(store: Store, { stored, draft }: Opened, marked: readonly string[]): Download {
  const withMarks = draft && markSensitive(draft, marked);
  const document = withMarks && withMarks !== draft ? toXml(withMarks) : stored.document;
  const uploads = draft ? uploadsOf(draft) : [];
  if (uploads.length === 0)
    return {
      filename: `${stored.id}.xml`,
      type: 'application/xml',
      content: Readable.from([document], { objectMode: false }),
    };

  const { readable, controller: bundle } = createTarPacker();
  const add = async (name: string, size: number, content: Readable): Promise<void> => {
    try {
      const entry = bundle.add({ name, size, mode: 0o600 }).getWriter();
      for await (const bytes of content) await entry.write(bytes);
      await entry.close();
    } finally {
      content.destroy();
    }
  };
  const fill = async (): Promise<void> => {
    await add(`${stored.id}.xml`, document.length, Readable.from([document]));
    for (const { id, size } of uploads) {
      const content = await store.readUpload(stored, id);
      if (content) await add(`uploads/${id}`, size, content);
    }
    bundle.finalize();
  };
  fill().catch((error) => bundle.error(error));
  return {
    filename: `${stored.id}.tar.gz`,
    type: 'application/gzip',
    content: pipeline(Readable.fromWeb(readable), createGzip(), () => {}),
  };
}

type Bytes = AsyncIterable<Uint8Array>;
export type Part = { readonly document: Buffer } | { readonly upload: string; readonly content: Bytes };

/** The parts of a recording, or of an archive's `.xml.gz`, told by content. The document comes first. */
export async function* unpackRecording(source: Bytes): AsyncGenerator<Part> {
  const outer = await peek(source, 2);
  const zipped = outer.head[0] === 0x1f && outer.head[1] === 0x8b;
  const inner = await peek(
    bounded(zipped ? pipeline(outer.all, createGunzip(), () => {}) : outer.all, limits.recording),
    262,
  );
  if (inner.head.toString('latin1', 257, 262) !== 'ustar') return yield { document: await readDocument(inner.all) };

  const entries = ReadableStream.from(inner.all).pipeThrough(createTarDecoder({ strict: true }));
  for await (const { header, body } of bounded(entries)) {
    const name = basename(header.name);
    const upload = toGuid(name);
    const content = bounded(body);
    if (header.type === 'file' && upload) yield { upload, content };
    else if (header.type === 'file' && /^[^.].*\.xml$/i.test(name)) yield { document: await readDocument(content) };
    // Skips what was not read. If the bundle is broken, the next turn tells.
    await body.cancel().catch(() => {});
  }
}

/** Reads the first bytes without using them up. */
async function peek(source: Bytes, length: number): Promise<{ head: Buffer; all: Bytes }> {
  const rest = source[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < length) {
    const { done, value } = await rest.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* all(): AsyncGenerator<Uint8Array> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { head, all: all() };
}

/** Passes items on up to a total size, and puts a broken stream into words. */
async function* bounded<T>(items: AsyncIterable<T>, most = Infinity): AsyncGenerator<T> {
  let size = 0;
  try {
    for await (const item of items) {
      size += item instanceof Uint8Array ? item.length : 0;
      if (size > most) throw new SequencerError(`It unpacks to more than ${formatBytes(most)}.`);
      yield item;
    }
  } catch (error) {
    throw error instanceof SequencerError ? error : new SequencerError(`It cannot be unpacked: ${messageOf(error)}.`);
  }
}

async function readDocument(content: Bytes): Promise<Buffer> {
  return Buffer.concat(await collect(bounded(content, limits.document)));
}
