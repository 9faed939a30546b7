import assert from 'node:assert/strict';
import { test } from 'node:test';
import { problemWithUpload } from '../../src/fields/file.ts';
import { FILE_KINDS, FileSample } from '../../src/fields/media-type.ts';
import { branded, compound, noise, office, tiff, zip } from '../support/files.ts';

const join = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)));
const PNG = '\x89PNG\r\n\x1a\n\0\0\0\x0dIHDR\0\0\0\x01\0\0\0\x01\x08\x02\0\0\0crc.';
const DOCX = office('word/document.xml', 400_000);

/** What a file is, the kinds under which it is accepted, and perhaps its name. */
const FILES = [
  ['a DOCX with its content types last', DOCX, 'docx'],
  ['an XLSX of 3 MB', office('xl/workbook.xml', 3_000_000), 'xlsx xlsm'],
  ['a workbook with macros', office('xl/workbook.xml', 100_000, { 'xl/vbaProject.bin': 'x' }), 'xlsm'],
  ['a PPTX that embeds a DOCX', office('ppt/presentation.xml', 100_000, { 'ppt/embeddings/a.docx': DOCX }), 'pptx'],
  ['a document with macros', office('word/document.xml', 100_000, { 'word/vbaProject.bin': 'x' }), ''],
  ['a ZIP of a DOCX', zip({ 'letter.docx': DOCX }), 'zip', 'letter.docx'],
  ['a ZIP of a PDF', zip({ 'a.pdf': '%PDF-1.7\n%%EOF' }), 'zip'],
  ['a DOCX that is cut short', DOCX.subarray(0, 300_000), 'zip'],
  ['a DOC', compound('1Table', 'WordDocument'), 'doc'],
  ['an XLS under another name', compound('Workbook'), 'xls', 'a.doc'],
  ['a PPT', compound('Current User', 'PowerPoint Document'), 'ppt'],
  ['a DOC that embeds an XLS', compound('Workbook', 'WordDocument'), 'doc', 'A.DOC'],
  ['an Outlook message with a DOC attached', compound('WordDocument', '__properties_version1.0'), 'msg', 'a.msg'],
  ['an installer', compound('Tables'), '', 'a.doc'],
  ['a TIFF of 200 KB', tiff(200_000), 'tif tiff'],
  ['a PNG with 100 KB of notes first', join(PNG, '\0\x01\x86\xa0iTXt', noise(100_004), '\0\0\0\0IDATcrc.'), 'png'],
  ['an animated PNG', join(PNG, '\0\0\0\x08acTL', noise(12)), 'png'],
  ['a BMP', join('BM', noise(100)), 'bmp'],
  ['a HEIC of brand mif1', branded('mif1', 'mif1', 'heic'), 'heic heif'],
  ['a HEIC sequence', branded('msf1', 'hevc'), 'heic heif'],
  ['an AVIF of brand mif1', branded('mif1', 'avif'), 'avif'],
  ['an MP4', branded('isom', 'mp41'), 'mp4'],
  ['an MP3 with padding after its tag', join('ID3\x03\0\0\0\0\0\x0a', Buffer.alloc(99), '\xff\xfb\x90\0'), 'mp3'],
  ['a PDF after a line break', join('\r\n%PDF-1.4\n', noise(100)), 'pdf'],
  ['a PDF after a mark and a line break', join('\xef\xbb\xbf\n%PDF-1.4\n'), 'pdf'],
  ['a PDF after a header', join('Content-Type: x\n\n%PDF-1.4\n', noise(600_000), '%%EOF\n'), 'pdf'],
  ['a text about PDF', join('They start with %PDF-1.4'), 'txt csv xml ris'],
  ...['BMI,Age', 'MZ,Mozambique', 'GIFT,Donor', 'ID3,ID4', 'FORM,No', '\xef\xbb\xbfBMI,Age', 'BMI;Gr\xf6\xdfe'].map(
    (header) => [`a CSV that starts ${header}`, join(`${header}\r\n22,40\r\n`), 'txt csv xml ris'],
  ),
  ['UTF-16 text', Buffer.from('\ufeffa,b', 'utf16le'), 'txt csv xml ris'],
  ['an RTF', join('{\\rtf1 a}'), 'rtf'],
  ['a program', join('MZ', noise(100)), '', 'a.csv'],
];

for (const [what, content, kinds, name = 'file'] of FILES) {
  test(`${what} is accepted as: ${kinds || 'nothing'}`, async () => {
    for (const chunkSize of [101, 65_536, content.length]) {
      const sample = new FileSample();
      for (let at = 0; at < content.length; at += chunkSize) sample.add(content.subarray(at, at + chunkSize));
      const upload = { size: sample.size, type: await sample.mediaType(name) };
      const accepted = Object.keys(FILE_KINDS).filter((kind) => !problemWithUpload(upload, { accept: [kind] }));
      assert.equal(accepted.join(' '), kinds, `${upload.type}, in chunks of ${chunkSize}`);
    }
  });
}
