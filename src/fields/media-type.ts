// Tells what a file is from its content, as it streams by and in bounded memory.

import { extname } from 'node:path';

const OFFICE = 'application/vnd.openxmlformats-officedocument';
const HEIF = ['image/heic', 'image/heif', 'image/heic-sequence', 'image/heif-sequence'] as const;
const TEXT = ['text/plain', 'text/calendar', 'text/vcard', 'text/vtt', 'application/xml'] as const;

/** What `accept` can name, with the media types that count as it. The first is the usual one. */
export const FILE_KINDS = {
  pdf: ['application/pdf'],
  png: ['image/png', 'image/apng'],
  jpg: ['image/jpeg'],
  jpeg: ['image/jpeg'],
  gif: ['image/gif'],
  webp: ['image/webp'],
  avif: ['image/avif'],
  heic: HEIF,
  heif: ['image/heif', ...HEIF],
  tif: ['image/tiff'],
  tiff: ['image/tiff'],
  bmp: ['image/bmp'],
  doc: ['application/msword'],
  xls: ['application/vnd.ms-excel'],
  ppt: ['application/vnd.ms-powerpoint'],
  docx: [`${OFFICE}.wordprocessingml.document`],
  xlsx: [`${OFFICE}.spreadsheetml.sheet`],
  xlsm: ['application/vnd.ms-excel.sheet.macroenabled.12', `${OFFICE}.spreadsheetml.sheet`],
  pptx: [`${OFFICE}.presentationml.presentation`],
  odt: ['application/vnd.oasis.opendocument.text'],
  ods: ['application/vnd.oasis.opendocument.spreadsheet'],
  odp: ['application/vnd.oasis.opendocument.presentation'],
  msg: ['application/vnd.ms-outlook'],
  rtf: ['application/rtf'],
  zip: ['application/zip'],
  mp3: ['audio/mpeg'],
  wav: ['audio/wav'],
  mp4: ['video/mp4', 'video/x-m4v'],
  mov: ['video/quicktime'],
  txt: TEXT,
  csv: TEXT,
  xml: TEXT,
  ris: TEXT,
} as const satisfies Record<string, readonly [string, ...string[]]>;

type FileKind = keyof typeof FILE_KINDS;

const HEAD = 65_536;
/** Room for the directory of a ZIP file with some 6,000 entries. */
const TAIL = 524_288;

/** The container of DOC, XLS, PPT and MSG ([MS-CFB]). Its directory entries may lie anywhere, but always on a boundary. */
const COMPOUND_FILE = Buffer.from('d0cf11e0a1b11ae1', 'hex');
const DIRECTORY_ENTRY = 128;
const MAIN_STREAMS = new Map<string, FileKind>([
  ['WordDocument', 'doc'],
  ['Workbook', 'xls'],
  ['Book', 'xls'],
  ['PowerPoint Document', 'ppt'],
  ['__properties_version1.0', 'msg'],
]);

/** The parts of a file that tell its type. Give it every chunk, then ask. */
export class FileSample {
  size = 0;
  readonly #head = Buffer.alloc(HEAD);
  /** The byte at an offset of the file lies at that offset modulo `TAIL`. */
  readonly #ring = Buffer.allocUnsafe(TAIL);
  readonly #documents = new Set<FileKind>();
  #partOfEntry: Buffer = Buffer.alloc(0);

  add(chunk: Buffer): void {
    if (this.size < HEAD) chunk.copy(this.#head, this.size);
    for (let copied = 0; copied < chunk.length; ) copied += chunk.copy(this.#ring, (this.size + copied) % TAIL, copied);
    this.size += chunk.length;
    const mayBeCompound = this.size < COMPOUND_FILE.length || this.#isCompound;
    if (mayBeCompound) this.#noteDocuments(Buffer.concat([this.#partOfEntry, chunk]));
  }

  /** The name only decides between documents that are both in the file, as when a letter embeds a spreadsheet. */
  async mediaType(filename: string): Promise<string> {
    if (this.#isCompound) {
      const kinds = [...this.#documents];
      const kind = kinds.find((found) => `.${found}` === extname(filename).toLowerCase()) ?? kinds[0];
      return kind ? FILE_KINDS[kind][0] : 'application/x-cfb';
    }
    const head = this.#head.subarray(0, this.size);
    const type = await typeBySignature(head);
    if (type === 'application/zip') return officeTypeOf(namesInZip(this.#tail)) ?? type;
    if (type) return type;
    if (isPdf(head, this.#tail)) return 'application/pdf';
    return head.includes(0) ? 'application/octet-stream' : 'text/plain';
  }

  get #isCompound(): boolean {
    return this.#head.subarray(0, COMPOUND_FILE.length).equals(COMPOUND_FILE);
  }

  get #tail(): Buffer {
    if (this.size < TAIL) return this.#ring.subarray(0, this.size);
    return Buffer.concat([this.#ring.subarray(this.size % TAIL), this.#ring.subarray(0, this.size % TAIL)]);
  }

  #noteDocuments(bytes: Buffer): void {
    let at = 0;
    for (; at + DIRECTORY_ENTRY <= bytes.length; at += DIRECTORY_ENTRY) {
      const [nameLength, isStream] = [bytes.readUInt16LE(at + 64), bytes[at + 66] === 2];
      const kind = isStream && nameLength <= 64 && MAIN_STREAMS.get(bytes.toString('utf16le', at, at + nameLength - 2));
      if (kind) this.#documents.add(kind);
    }
    this.#partOfEntry = bytes.subarray(at);
  }
}

/** `file-type` reads on past these signatures, and gives up if what it looks for is not among the first bytes. */
const SIGNATURES = [
  [/^(49492a00|4d4d002a)/, 'image/tiff'],
  [/^89504e470d0a1a0a/, 'image/png'],
  [/^504b0304/, 'application/zip'],
  [/^4944330[234]/, 'audio/mpeg'],
] as const;

const WRITTEN_AS_TEXT = new Set<string>([...TEXT, 'application/pdf', 'application/rtf', 'application/postscript']);

async function typeBySignature(head: Buffer): Promise<string | undefined> {
  const start = head.toString('hex', 0, 8);
  // With a UTF-16 mark, text can pass for MPEG audio.
  if (/^(fffe|feff)/.test(start)) return 'text/plain';
  const { fileTypeFromBuffer } = await import('file-type');
  const known = await fileTypeFromBuffer(head).catch(() => undefined);
  const type = heifTypeOf(head) ?? known?.mime ?? SIGNATURES.find(([signature]) => signature.test(start))?.[1];
  // Many signatures are a few letters, with which any text may start: `BM` is a bitmap's, and `MZ` a program's.
  return type && looksLikeText(head) && !WRITTEN_AS_TEXT.has(type) ? undefined : type;
}

function looksLikeText(head: Buffer): boolean {
  const isControl = (byte: number): boolean => byte < 0x09 || (byte > 0x0d && byte < 0x1a);
  return !head.some(isControl) && !head.toString('utf8', 0, 8).slice(0, 2).includes('\ufffd');
}

/** The first brand of a HEIF file may be a general one. Those after it say how the picture is coded. */
function heifTypeOf(head: Buffer): string | undefined {
  if (head.toString('latin1', 4, 8) !== 'ftyp') return undefined;
  const brands = head.toString('latin1', 8, Math.min(head.readUInt32BE(0), 256)).match(/.{4}/gs) ?? [];
  if (brands.some((brand) => /^avi[fs]$/.test(brand))) return 'image/avif';
  return brands.some((brand) => /^hei[cxms]$/.test(brand)) ? 'image/heic' : undefined;
}

/** PDF readers look for the header in the first kilobyte. A text that only mentions it does not end as a PDF does. */
function isPdf(head: Buffer, tail: Buffer): boolean {
  const start = head.toString('utf8', 0, 1032);
  return /^\s*%PDF-\d/.test(start) || (/%PDF-\d/.test(start) && tail.subarray(-1024).includes('%%EOF'));
}

/** The names in a ZIP file's central directory, which ends the file (APPNOTE 4.3.12 and 4.3.16). */
function namesInZip(tail: Buffer): string[] {
  const end = tail.lastIndexOf('PK\x05\x06');
  if (end < 0 || end + 22 > tail.length) return [];
  const zip64End = tail.lastIndexOf('PK\x06\x06', end);
  const directoryEnd = zip64End >= 0 && zip64End === end - 76 ? zip64End : end;
  const size = tail.readUInt32LE(directoryEnd + (directoryEnd === end ? 12 : 40));
  const names: string[] = [];
  for (let at = directoryEnd - size; at >= 0 && at + 46 <= directoryEnd; ) {
    const [name = 0, extra = 0, comment = 0] = [28, 30, 32].map((offset) => tail.readUInt16LE(at + offset));
    names.push(tail.toString('latin1', at + 46, at + 46 + name));
    at += 46 + name + extra + comment;
  }
  return names;
}

const MAIN_PARTS = [
  [/^word\/document\d*\.xml$/, FILE_KINDS.docx[0], 'application/vnd.ms-word.document.macroenabled.12'],
  [/^xl\/workbook\.xml$/, FILE_KINDS.xlsx[0], FILE_KINDS.xlsm[0]],
  [/^ppt\/presentation\.xml$/, FILE_KINDS.pptx[0], 'application/vnd.ms-powerpoint.presentation.macroenabled.12'],
] as const;

function officeTypeOf(names: readonly string[]): string | undefined {
  if (!names.includes('[Content_Types].xml')) return undefined;
  const [, plain, withMacros] = MAIN_PARTS.find(([part]) => names.some((name) => part.test(name))) ?? [];
  return names.some((name) => name.endsWith('/vbaProject.bin')) ? withMacros : plain;
}
