import { LRUCache } from 'lru-cache';
import type { Draft, DraftKey } from './draft.ts';
import { fromXml } from './read-xml.ts';

// A person's next request nearly always finds the bytes that their last one wrote. The bytes are compared each time,
// so what is remembered can never contradict the store.
const recent = new LRUCache<string, { document: Buffer; draft: Draft }>({
  max: 500,
  maxSize: 4 * 2 ** 20,
  sizeCalculation: ({ document }) => document.length,
});

export function recall({ wizard, id }: DraftKey, document: Buffer): Draft | undefined {
  const known = recent.get(id);
  return known?.draft.wizard === wizard && known.document.equals(document) ? known.draft : undefined;
}

/** Like `fromXml`, for a draft that is in use and will be read again soon. */
export function readDraft(key: DraftKey, document: Buffer): Draft {
  const draft = recall(key, document) ?? fromXml(key, document);
  recent.set(key.id, { document, draft });
  return draft;
}

/** `document` must be what `toXml` made of the draft. */
export function remember(draft: Draft, document: Buffer): Buffer {
  recent.set(draft.id, { document, draft });
  return document;
}
