import { SequencerError } from '../../common/errors.ts';
import { count } from '../../common/text.ts';
import { loadRules } from '../../jobs/retention.ts';
import type { SweepItem } from '../../jobs/sweep.ts';
import type { DraftInfo } from '../info.ts';
import type { LeftBecause } from '../purge.ts';
import { sweepTimes, wizardNames } from '../stats.ts';
import { type Desk, show, showMessage } from './desk.ts';
import { filterInputs, filterOf } from './list-pages.ts';

const SAMPLE = 20;
/** Among the matches of a search, the one that is somebody else may be any. */
const MATCHES_SHOWN = 1000;

/** The first POST counts and asks. The second, which carries the time of that count, deletes. */
export async function postPurge(desk: Desk): Promise<void> {
  const { drafts, input } = desk;
  const byFilter = input.get('scope') === 'filter';
  const ids = input.getAll('id');
  if (!byFilter && ids.length === 0)
    throw new SequencerError('Nothing is selected. Go back and tick the drafts to purge.');
  const selection = byFilter ? filterOf(desk) : ids;
  const carried = byFilter ? [['scope', 'filter'], ...filterInputs(desk)] : ids.map((id) => ['id', id]);
  const counted = Date.parse(input.get('counted') ?? '');

  const items: DraftInfo[] = [];
  const left: Record<LeftBecause, DraftInfo[]> = { undelivered: [], archived: [], damaged: [], unreadable: [] };
  const keep = (list: DraftInfo[], info: DraftInfo): void => {
    if (list.length < (info.matched ? MATCHES_SHOWN : SAMPLE)) list.push(info);
  };
  const asOf = counted ? new Date(counted) : new Date();
  const report = await drafts.purge(selection, {
    asOf,
    dryRun: !counted,
    includeUndelivered: Boolean(counted) && input.has('undelivered'),
    onItem: (info) => keep(items, info),
    onLeft: (info, because) => keep(left[because], info),
  });

  if (counted) return show(desk, 'purged', { title: `Purged ${count(report.purged, 'draft')}`, report, left, carried });
  const total = report.purged + report.undelivered;
  show(desk, 'purge', {
    title: total > 0 ? `Purge ${count(total, 'draft')}?` : 'There is nothing to purge',
    report,
    items,
    left,
    carried,
    inputs: [...carried, ['counted', asOf.toISOString()]],
  });
}

export async function getSweep(desk: Desk): Promise<void> {
  const { drafts, site } = desk;
  const { next } = await sweepTimes(site);
  const items: SweepItem[] = [];
  const at = new Date(Math.max(Date.now(), next ? Date.parse(next) : 0));
  const report = await drafts.sweep({ dryRun: true, at, onItem: (item) => items.length < SAMPLE && items.push(item) });
  const rulesOf = await loadRules(site.store);
  const rules = (await wizardNames(site)).map((wizard) => ({ wizard, ...rulesOf(wizard) }));
  show(desk, 'sweep', { title: 'The next sweep', next, report, items, rules });
}

export async function postSweep(desk: Desk): Promise<void> {
  const { archived, deleted, archivesDeleted, failed } = await desk.drafts.sweep();
  showMessage(desk, 'The sweep has run', [
    `It archived ${count(archived, 'draft')}, and deleted ${count(deleted, 'draft')} and ${count(archivesDeleted, 'archive')}.`,
    ...(failed > 0 ? [`${count(failed, 'draft')} could not be moved. The log says why.`] : []),
  ]);
}
