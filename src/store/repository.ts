import { messageOf, SequencerError } from '../common/errors.ts';
import { type Draft, type DraftKey, uploadsOf } from '../draft/draft.ts';
import { readDraft, remember } from '../draft/recent.ts';
import { toXml } from '../draft/write-xml.ts';
import type { RecordName, Store } from './store.ts';

// Drafts and records as values, on top of any store's bytes.

/** The store itself failed: a full disk, a lost connection. Trying again later may work. */
export class StoreError extends SequencerError {
  override name = 'StoreError';

  constructor(cause: unknown) {
    super(`The store failed: ${messageOf(cause)}`, { cause });
  }
}

export function storeFailed(error: unknown): never {
  throw error instanceof StoreError ? error : new StoreError(error);
}

/** The live draft. A damaged one is a `DamagedDraftError`. */
export async function loadDraft(store: Store, key: DraftKey): Promise<Draft | undefined> {
  const document = await store.read(key).catch(storeFailed);
  return document && readDraft(key, document);
}

/** Whether a draft that is not live has been archived, or deleted by a purge or a sweep. */
export async function wasRemoved(store: Store, key: DraftKey): Promise<boolean> {
  try {
    if (await store.readArchive(key)) return true;
    for await (const entry of store.readAudit({ draft: key.id })) if (entry.draft === key.id) return true;
    return false;
  } catch (error) {
    return storeFailed(error);
  }
}

/**
 * Decides on the latest draft under its lock, and resolves with the decision once the draft in its `write`, if there is
 * one, is durable. A damaged document never reaches `decide`, so it is never overwritten.
 */
export async function changeDraftFor<Decision extends { readonly write: Draft | undefined }>(
  store: Store,
  key: DraftKey,
  decide: (draft: Draft | undefined) => Decision,
): Promise<Decision> {
  let before: Draft | undefined;
  let decision: Decision | undefined;
  let inCallback = false;
  await store
    .update(key, (document) => {
      inCallback = true;
      before = document && readDraft(key, document);
      decision = decide(before);
      const written = decision.write && remember(decision.write, toXml(decision.write));
      inCallback = false;
      return written;
    })
    .catch((error) => (inCallback ? Promise.reject(error) : storeFailed(error)));
  if (!decision) return storeFailed(new Error('its "update" never called back.'));
  if (before && decision.write) await discardUploads(store, key, uploadsOf(before), decision.write);
  return decision;
}

/** Resolves with the draft as it then is. If `change` returns nothing or what it was given, nothing is written. */
export async function changeDraft(
  store: Store,
  key: DraftKey,
  change: (draft: Draft | undefined) => Draft | undefined,
): Promise<Draft | undefined> {
  const { after } = await changeDraftFor(store, key, (before) => {
    const after = change(before) ?? before;
    return { after, write: after === before ? undefined : after };
  });
  return after;
}

/** Removes those of the uploads that the draft does not refer to. What fails here, the next sweep clears. */
export async function discardUploads(
  store: Store,
  key: DraftKey,
  uploads: readonly { id: string }[],
  draft?: Draft,
): Promise<void> {
  if (uploads.length === 0) return;
  const used = new Set(draft && uploadsOf(draft).map(({ id }) => id));
  await Promise.allSettled(uploads.filter(({ id }) => !used.has(id)).map(({ id }) => store.removeUpload(key, id)));
}

/** Deletes what was uploaded for a draft whose first save never came. False if there was nothing that the store knew of. */
export async function removeUnsavedUploads(store: Store, id: string): Promise<boolean> {
  const known = await store.wizardsWithUploads?.(id);
  for (const wizard of known ?? (await store.wizards()))
    await store.remove({ wizard, id }, (live, archive) => !live && !archive);
  return Boolean(known?.length);
}

function parseRecord<T>(name: RecordName, text: string | undefined): T | undefined {
  try {
    return text === undefined ? undefined : JSON.parse(text);
  } catch {
    throw new SequencerError(
      `The store's "${name}" record is not valid JSON. Restore it from a backup, or delete it to start afresh.`,
    );
  }
}

export async function loadRecord<T>(store: Store, name: RecordName): Promise<T | undefined> {
  return parseRecord(name, await store.readRecord(name));
}

/** Resolves with the record as it then is. If `change` returns nothing, nothing is written. */
export async function changeRecord<T>(
  store: Store,
  name: RecordName,
  change: (record: T | undefined) => T | undefined,
): Promise<T | undefined> {
  let record: T | undefined;
  await store.updateRecord(name, (text) => {
    record = parseRecord(name, text);
    const changed = change(record);
    if (changed === undefined) return undefined;
    record = changed;
    return `${JSON.stringify(changed, null, 2)}\n`;
  });
  return record;
}
