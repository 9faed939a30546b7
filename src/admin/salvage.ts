import { constants, gunzipSync } from 'node:zlib';
import { decode } from '../common/decode.ts';
import { limits } from '../common/limits.ts';

// What can still be read of a damaged document, so that its person can be found. It is never written back.

export interface Salvaged {
  readonly user?: string;
  readonly reference?: string;
  readonly playback?: string;
  readonly sensitive: readonly string[];
  /** Each piece of text in a value, with the names of the values around it, outermost first. */
  readonly values: readonly { readonly path: readonly string[]; readonly text: string }[];
}

/** The text of a document in whatever state, and of an archive as far as it unpacks. */
export function textOf(document: Buffer): string {
  const isPacked = document[0] === 0x1f && document[1] === 0x8b;
  try {
    const options = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: limits.document };
    return decode(isPacked ? gunzipSync(document, options) : document);
  } catch {
    return document.toString();
  }
}

export function salvage(document: Buffer): Salvaged {
  const xml = textOf(document);
  const values: { path: string[]; text: string }[] = [];
  const open: (string | undefined)[] = [];
  for (const [, closes, attributes = '', text = ''] of xml.matchAll(/<(\/?)value\b([^<>]*)>([^<]*)/g)) {
    if (closes) open.pop();
    else if (!attributes.endsWith('/') && open.length <= limits.nesting) {
      open.push(attributeIn(attributes, 'name'));
      if (text.trim()) values.push({ path: open.filter((name) => name !== undefined), text: unescaped(text.trim()) });
    }
  }
  const head = /<sequenceinfo\b[^<>]*/.exec(xml)?.[0] ?? '';
  return {
    user: attributeIn(head, 'user'),
    reference: attributeIn(head, 'reference'),
    playback: attributeIn(head, 'playback'),
    sensitive: [...xml.matchAll(/<sensitive>([^<]*)/g)].map(([, name = '']) => name.trim()),
    values,
  };
}

function attributeIn(tag: string, name: string): string | undefined {
  const value = new RegExp(`\\s${name}=(["'])(.*?)\\1`).exec(tag)?.[2];
  return value && unescaped(value);
}

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function unescaped(text: string): string {
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,6}|x[\da-fA-F]{1,5}));/g, (_reference, name, code) =>
    name ? (ENTITIES[name] ?? '') : String.fromCodePoint(Number(`0${code}`)),
  );
}
