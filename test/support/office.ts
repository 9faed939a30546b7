import assert from 'node:assert/strict';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { parseXml } from '../../src/draft/element.ts';

/** The entries of a ZIP, as a reader that is not ours finds them. Each can `read` its content. */
export async function entriesOf(stream) {
  return listEntries(await promisify(yauzl.fromBuffer)(await buffer(stream), { strictFileNames: true }));
}

export async function listEntries(archive) {
  const read = async (entry) => {
    const content = await buffer(await promisify(archive.openReadStream).call(archive, entry));
    assert.equal(crc32(content), entry.crc32, entry.fileName);
    return content;
  };
  const entries = [];
  archive.on('entry', (entry) =>
    entries.push({ path: entry.fileName, size: entry.uncompressedSize, read: () => read(entry) }),
  );
  await new Promise((resolve, reject) => archive.on('end', resolve).on('error', reject));
  return entries;
}

/** The text of each file of a ZIP, by its path. */
export async function unzip(stream) {
  const files = {};
  for (const { path, read } of await entriesOf(stream)) {
    assert.ok(!(path in files), `${path} is there twice`);
    files[path] = String(await read());
  }
  return files;
}

/**
 * The sheets of a workbook by name, each as rows of cells by heading. A number is `[number, format]`, or bare if its
 * format is General.
 */
export async function sheetsOf(stream) {
  const files = await unzip(stream);
  const parts = Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, parseXml(Buffer.from(xml))]));
  const inside = (path, name) => parts[path].all(name)[0]?.children ?? [];
  const formats = new Map(inside('xl/styles.xml', 'numFmts').map(({ attributes: a }) => [a.numFmtId, a.formatCode]));
  const cellOf = ({ attributes: { t, s }, children: [inner, more] }) => {
    assert.equal(more, undefined);
    if (t === 'inlineStr')
      return inner.children[0].text.replace(/_x([\dA-F]{4})_/gi, (_, hex) => String.fromCharCode(`0x${hex}`));
    if (t === 'b') return inner.text === '1';
    const format = formats.get(inside('xl/styles.xml', 'cellXfs')[s].attributes.numFmtId);
    return format === 'General' ? Number(inner.text) : [Number(inner.text), format];
  };
  const letters = ({ attributes }) => attributes.r.replace(/\d+/, '');
  const sheets = inside('xl/workbook.xml', 'sheets').map(({ attributes }) => {
    const relation = parts['xl/_rels/workbook.xml.rels'].children.find(
      (one) => one.string('Id') === attributes['r:id'],
    );
    const [head, ...body] = inside(`xl/${relation.string('Target')}`, 'sheetData');
    const headings = new Map(head.children.map((cell) => [letters(cell), cellOf(cell)]));
    const rows = body.map((row) => Object.fromEntries(row.children.map((c) => [headings.get(letters(c)), cellOf(c)])));
    return [attributes.name, { headings: [...headings.values()], rows }];
  });
  return Object.fromEntries(sheets);
}
