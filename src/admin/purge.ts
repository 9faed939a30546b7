import { eachAtOnce } from '../common/async.ts';
import { SequencerError } from '../common/errors.ts';
import type { DraftKey } from '../draft/draft.ts';
import { auditedDeletion } from '../jobs/audit.ts';
import type { Core } from '../jobs/core.ts';
import { type DraftInfo, type Opened, open } from './info.ts';
import { type DraftFilter, guidOf, lookUp, passes, select } from './select.ts';

export interface PurgeOptions {
  /** Only counts. */
  readonly dryRun?: boolean;
  /** Also deletes submissions that have not been delivered, and now never will be. */
  readonly includeUndelivered?: boolean;
  /** When the count was shown. A filter then takes nothing that was saved later, so no more goes than was agreed. */
  readonly asOf?: Date;
  readonly onItem?: (draft: DraftInfo) => unknown;
}

export interface PurgeReport {
  purged: number;
  /** Left because they have not been delivered. */
  undelivered: number;
  /** Left because a filter takes damaged files only with `status: 'damaged'`: their age and status are unknown. */
  damaged: number;
  /** The ids that no draft has. */
  missing: string[];
}

/** A time that is well in the future comes from a wrong clock or an edit, and must not shield a draft from every filter. */
function savedSince(asOf: Date, { updated = '' }: DraftInfo): boolean {
  return Date.parse(updated) > asOf.getTime() && Date.parse(updated) < Date.now() + 60_000;
}

export async function purge(
  core: Core,
  actor: string,
  selection: readonly string[] | DraftFilter,
  options: PurgeOptions,
): Promise<PurgeReport> {
  const { store } = core;
  const { asOf = new Date() } = options;
  const report: PurgeReport = { purged: 0, undelivered: 0, damaged: 0, missing: [] };
  const filter = 'length' in selection ? undefined : selection;
  if (filter && !Object.entries(filter).some(([key, value]) => key !== 'archives' && value !== undefined)) {
    throw new SequencerError('Nothing is selected. Name the drafts to purge, or give a filter.');
  }

  // An interrupted purge may have left nothing that this one would find.
  if (!options.dryRun) await store.finishRemovals?.();

  /** Counts those that it spares. */
  const mayGo = ({ info }: Opened): boolean => {
    if (filter && savedSince(asOf, info)) return false;
    if (filter && info.status === 'damaged' && filter.status !== 'damaged') report.damaged += 1;
    else if (info.undelivered && !options.includeUndelivered) report.undelivered += 1;
    else return true;
    return false;
  };

  /** Under the lock: a draft that has changed since it was picked must earn its place again. */
  const remove = (key: DraftKey, picked: Opened): Promise<boolean> =>
    store.remove(key, (live, archive) => {
      const stored = live ? { ...key, document: live } : archive;
      if (!stored || stored.document.equals(picked.stored.document)) return true;
      const now = open(stored);
      return (!filter || passes(now, filter, asOf)) && mayGo(now);
    });

  async function* byId(ids: readonly string[]): AsyncGenerator<Opened> {
    for (const id of new Set(ids.map(guidOf))) {
      const opened = await lookUp(store, id);
      if (opened) yield opened;
      else report.missing.push(id);
    }
  }

  await eachAtOnce('length' in selection ? byId(selection) : select(store, selection, asOf), 8, async (picked) => {
    const key = { wizard: picked.info.wizard, id: picked.info.id };
    if (!mayGo(picked)) return;
    if (!options.dryRun) {
      const entry = { actor, action: 'purge', wizard: key.wizard, draft: key.id };
      if (!(await auditedDeletion(core.audit, entry, () => remove(key, picked)))) return;
      core.events.emit('deleted', { ...key, by: 'purge' });
    }
    report.purged += 1;
    await options.onItem?.(picked.info);
  });
  return report;
}
