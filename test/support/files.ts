// Files laid out as the programs that write them lay them out.

import { crc32 } from 'node:zlib';

/** Bytes that are no text, and the same on every run. */
export const noise = (size) => Buffer.alloc(size, Buffer.from([0, 0x93, 0x11, 0xc7, 0x5a, 0xf0, 0x08]));

function littleEndian(...fields) {
  return Buffer.concat(
    fields.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

/** A ZIP file of uncompressed entries, in this order. */
export function zip(entries) {
  const [parts, directory] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(entries)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const sizes = littleEndian([4, crc32(data)], [4, data.length], [4, data.length], [2, name.length], [2, 0]);
    const facts = Buffer.concat([littleEndian([2, 20], [4, 0], [4, 0]), sizes]);
    parts.push(Buffer.concat([Buffer.from('PK\x03\x04'), facts, name, data]));
    directory.push(Buffer.from('PK\x01\x02\x14\0'), facts, Buffer.alloc(10), littleEndian([4, offset]), name);
    offset += parts.at(-1).length;
  }
  const listed = Buffer.concat(directory);
  const end = littleEndian([4, 0], [2, parts.length], [2, parts.length], [4, listed.length], [4, offset], [2, 0]);
  return Buffer.concat([...parts, listed, Buffer.from('PK\x05\x06'), end]);
}

/** An Office document whose picture comes first and whose list of content types comes last. */
export const office = (mainPart, pictureSize, more = {}) =>
  zip({
    [`${mainPart.split('/')[0]}/media/image1.png`]: noise(pictureSize),
    [mainPart]: '<main/>',
    ...more,
    '[Content_Types].xml': '<Types/>',
  });

/** The outline of a DOC, XLS or PPT: its header, 200 KB of sectors, and then the directory with these streams. */
export function compound(...streams) {
  const entries = ['Root Entry', ...streams].map((name, index) => {
    const entry = Buffer.alloc(128);
    entry.writeUInt16LE(entry.write(name, 'utf16le') + 2, 64);
    entry[66] = index === 0 ? 5 : 2;
    return entry;
  });
  return Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.alloc(504), noise(512 * 400), ...entries]);
}

/** A TIFF whose directory follows its pixels. */
export const tiff = (size) =>
  Buffer.concat([Buffer.from('II*\0'), littleEndian([4, 8 + size]), noise(size), Buffer.alloc(6)]);

/** A file of the family of MP4 and HEIF, with its main brand and the compatible ones. */
export const branded = (main, ...others) =>
  Buffer.concat([
    Buffer.from([0, 0, 0, 16 + 4 * others.length]),
    Buffer.from(`ftyp${main}\0\0\0\0${others.join('')}`),
    noise(500),
  ]);
