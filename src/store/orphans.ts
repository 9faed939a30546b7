import { type DraftKey, uploadsOf } from '../draft/draft.ts';
import { DamagedDraftError } from '../draft/element.ts';
import { tryFromXml } from '../draft/read-xml.ts';

/** An upload is stored before the save that refers to it, so a young one is never an orphan. */
export const ORPHAN_AGE = 86_400_000;

/** The uploads that a document does not refer to. A damaged one may refer to any. */
export function orphansAmong(uploads: readonly string[], key: DraftKey, document: Buffer | undefined): string[] {
  const draft = document && tryFromXml(key, document);
  if (draft instanceof DamagedDraftError) return [];
  const used = new Set(draft ? uploadsOf(draft).map(({ id }) => id) : []);
  return uploads.filter((upload) => !used.has(upload));
}
