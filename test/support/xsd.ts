import { readFileSync } from 'node:fs';
import { validateXML } from 'xmllint-wasm';

const schema = readFileSync(new URL('../../schema/draft.xsd', import.meta.url), 'utf8');

/** What libxml2 finds wrong with documents, held against the XSD. */
export async function violationsIn(documents) {
  const xml = documents.map((document, index) => ({ fileName: `${index}.xml`, contents: String(document) }));
  return (await validateXML({ xml, schema, maxMemoryPages: 4096 })).errors.map(({ rawMessage }) => rawMessage);
}
