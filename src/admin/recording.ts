import { basename } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { pipeline as pump } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import tar from 'tar-stream';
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

  const bundle = tar.pack();
  const fill = async (): Promise<void> => {
    bundle.entry({ name: `${stored.id}.xml`, mode: 0o600 }, document);
    for (const { id, size } of uploads) {
      const content = await store.readUpload(stored, id);
      if (content) await pump(content, bundle.entry({ name: `uploads/${id}`, mode: 0o600, size }));
    }
    bundle.finalize();
  };
  fill().catch((error) => bundle.destroy(error));
  return {
    filename: `${stored.id}.tar.gz`,
    type: 'application/gzip',
    content: pipeline(bundle, createGzip(), () => {}),
  };
}

type Bytes = AsyncIterable<Buffer>;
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

  const entries = tar.extract();
  pipeline(Readable.from(inner.all, { objectMode: false }), entries, () => {});
  for await (const entry of bounded(entries)) {
    const name = basename(entry.header.name);
    const upload = toGuid(name);
    const content = bounded(entry as Bytes);
    if (entry.header.type === 'file' && upload) yield { upload, content };
    else if (entry.header.type === 'file' && /^[^.].*\.xml$/i.test(name))
      yield { document: await readDocument(content) };
    entry.resume();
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
  async function* all(): AsyncGenerator<Buffer> {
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
