import { randomUUID } from 'node:crypto';
import { coalesce } from '../common/async.ts';
import { isOutOfSpace, messageOf, SequencerError } from '../common/errors.ts';
import type { AuditEntry, Store } from '../store/store.ts';

/** Resolves once the entry is durable. */
export type Audit = (entry: Omit<AuditEntry, 'id' | 'time'>) => Promise<void>;

/** Entries that arrive together, as in a large purge, share one write. */
export function createAudit(store: Store): Audit {
  const waiting: AuditEntry[] = [];
  const flush = coalesce(() => store.appendAudit(waiting.splice(0)));
  return (entry) => {
    waiting.push({ id: randomUUID(), time: new Date().toISOString(), ...entry });
    return flush();
  };
}

/**
 * The entry is written first, so that no crash can hide a deletion. A second one tells if `remove` then declined.
 * Only on a disk with no room for the entry does the deletion go first, to make that room.
 */
export async function auditedDeletion(
  audit: Audit,
  entry: Parameters<Audit>[0],
  remove: () => Promise<boolean>,
): Promise<boolean> {
  try {
    await audit(entry);
  } catch (error) {
    if (!isOutOfSpace(error)) throw error;
    return deleteThenAudit(audit, entry, remove);
  }
  const removed = await remove();
  if (!removed) await audit({ ...entry, action: 'cancel', detail: `no ${entry.action}: it had changed meanwhile` });
  return removed;
}

async function deleteThenAudit(
  audit: Audit,
  entry: Parameters<Audit>[0],
  remove: () => Promise<boolean>,
): Promise<boolean> {
  if (!(await remove())) return false;
  await audit(entry).catch((cause) => {
    const message = `${entry.wizard}/${entry.draft} was deleted, but the audit log could not record it: ${messageOf(cause)}`;
    throw new SequencerError(message, { cause });
  });
  return true;
}
