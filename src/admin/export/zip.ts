// Writes the ZIP format of PKWARE's APPNOTE.TXT, whose sections the numbers here name.

import { pipeline } from 'node:stream';
import { crc32, createDeflateRaw, deflateRawSync } from 'node:zlib';
import { Spool } from './spool.ts';

export interface ZipFile {
  readonly path: string;
  /** A stream is read to its end before the next file is asked for. */
  readonly content: string | AsyncIterable<string | Uint8Array>;
  readonly modified?: Date;
  /** Spares the work for a stream that is unlikely to shrink, such as a photograph. */
  readonly isCompact?: boolean;
}

/** What the directory at the end says about a file. */
interface Entry {
  readonly path: string;
  readonly time: number;
  readonly flags: number;
  readonly offset: number;
  crc: number;
  size: number;
  packedSize: number;
}

const [MAX_16, MAX_32] = [0xffff, 0xffff_ffff];
const [SIZES_FOLLOW, NAME_IN_UTF8] = [1 << 3, 1 << 11];
const DEFLATE = 8;
const [VERSION, VERSION_ZIP64] = [20, 45];
const MADE_ON_UNIX = 3 << 8;
/** A plain file that only its owner may read and write. */
const PERMISSIONS = 0o100600 * 2 ** 16;

/** Streams an archive in flat memory. It uses ZIP64 only where a size or count needs it, as Excel is wary of it. */
export async function* zip(files: AsyncIterable<ZipFile> | Iterable<ZipFile>): AsyncGenerator<Buffer> {
  const entries = new Spool<Entry>();
  let [offset, count] = [0, 0];
  const counted = (bytes: Buffer): Buffer => {
    offset += bytes.length;
    return bytes;
  };
  try {
    for await (const file of files) {
      const { path, content, modified = new Date() } = file;
      const isWhole = typeof content === 'string';
      const flags = isWhole ? NAME_IN_UTF8 : NAME_IN_UTF8 | SIZES_FOLLOW;
      const entry = { path, time: dosTime(modified), flags, offset, crc: 0, size: 0, packedSize: 0 };
      if (isWhole) yield counted(packWhole(entry, Buffer.from(content)));
      else for await (const bytes of packStream(entry, content, file.isCompact)) yield counted(bytes);
      await entries.add(entry);
      count += 1;
    }
    const start = offset;
    for await (const entry of entries.items()) yield counted(directoryHeader(entry));
    yield directoryEnd(count, start, offset);
  } finally {
    await entries.close();
  }
}

/** Fills in the entry's checksum and sizes, as `packStream` does. */
function packWhole(entry: Entry, content: Buffer): Buffer {
  const packed = deflateRawSync(content);
  Object.assign(entry, { crc: crc32(content), size: content.length, packedSize: packed.length });
  return Buffer.concat([localHeader(entry), packed]);
}

async function* packStream(
  entry: Entry,
  content: AsyncIterable<string | Uint8Array>,
  isCompact = false,
): AsyncGenerator<Buffer> {
  async function* measured(): AsyncGenerator<Uint8Array> {
    for await (const piece of content) {
      const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
      entry.crc = crc32(bytes, entry.crc);
      entry.size += bytes.length;
      yield bytes;
    }
  }
  yield localHeader(entry);
  const deflate = createDeflateRaw({ level: isCompact ? 0 : 3, chunkSize: 65_536 });
  for await (const packed of pipeline(measured(), deflate, () => {})) {
    entry.packedSize += packed.length;
    yield packed;
  }
  // The data descriptor: 4.3.9.
  const width = Math.max(entry.size, entry.packedSize) >= MAX_32 ? 8 : 4;
  yield record([4, 0x0807_4b50], [4, entry.crc], [width, entry.packedSize], [width, entry.size]);
}

/** 4.3.7 */
function localHeader(entry: Entry): Buffer {
  const name = Buffer.from(entry.path);
  return Buffer.concat([record([4, 0x0403_4b50], [2, VERSION], ...description(entry), [2, name.length], [2, 0]), name]);
}

/** 4.3.12, with the extra field of 4.5.3 for the numbers that are too large for it. */
function directoryHeader(entry: Entry): Buffer {
  const name = Buffer.from(entry.path);
  const large = [entry.size, entry.packedSize, entry.offset].filter((number) => number >= MAX_32);
  const isZip64 = large.length > 0;
  const extra = isZip64 ? record([2, 1], [2, 8 * large.length], ...large.map((number): Part => [8, number])) : record();
  const header = record(
    [4, 0x0201_4b50],
    [2, MADE_ON_UNIX | VERSION_ZIP64],
    [2, isZip64 ? VERSION_ZIP64 : VERSION],
    ...description(entry),
    [2, name.length],
    [2, extra.length],
    [2, 0], // the length of a comment
    [2, 0], // the disk
    [2, 0], // internal attributes
    [4, PERMISSIONS],
    [4, entry.offset],
  );
  return Buffer.concat([header, name, extra]);
}

function description({ flags, time, crc, packedSize, size }: Entry): Part[] {
  return [
    [2, flags],
    [2, DEFLATE],
    [4, time],
    [4, crc],
    [4, packedSize],
    [4, size],
  ];
}

/** 4.3.14 to 4.3.16. Each zero is the number of a disk, or the length of a comment. */
function directoryEnd(count: number, start: number, end: number): Buffer {
  const size = end - start;
  const plain = record([4, 0x0605_4b50], [2, 0], [2, 0], [2, count], [2, count], [4, size], [4, start], [2, 0]);
  if (count < MAX_16 && end < MAX_32) return plain;
  return Buffer.concat([
    record([4, 0x0606_4b50], [8, 44], [2, MADE_ON_UNIX | VERSION_ZIP64], [2, VERSION_ZIP64], [4, 0], [4, 0]),
    record([8, count], [8, count], [8, size], [8, start]),
    record([4, 0x0706_4b50], [4, 0], [8, end], [4, 1]),
    plain,
  ]);
}

type Part = readonly [bytes: 2 | 4 | 8, value: number];

/** A number that does not fit is written as the largest that does, which sends a reader to ZIP64. */
function record(...parts: Part[]): Buffer {
  const buffer = Buffer.allocUnsafe(parts.reduce((sum, [bytes]) => sum + bytes, 0));
  let at = 0;
  for (const [bytes, value] of parts) {
    if (bytes === 8) at = buffer.writeBigUInt64LE(BigInt(value), at);
    else at = buffer.writeUIntLE(Math.min(value, bytes === 2 ? MAX_16 : MAX_32), at, bytes);
  }
  return buffer;
}

/** 4.4.6: local time, in the years from 1980 to 2107. */
function dosTime(time: Date): number {
  const years = Math.min(Math.max(time.getFullYear() - 1980, 0), 127);
  const day = (years << 9) | ((time.getMonth() + 1) << 5) | time.getDate();
  return day * 2 ** 16 + ((time.getHours() << 11) | (time.getMinutes() << 5) | (time.getSeconds() >> 1));
}
