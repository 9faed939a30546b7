import cron from 'node-cron';
import { forLog } from '../common/logger.ts';
import { changeRecord, loadRecord } from '../store/repository.ts';
import type { Core } from './core.ts';
import type { RetentionOptions } from './retention.ts';
import { SWEEP_LEASE, SweepBusyError, type SweepState, sweep } from './sweep.ts';

const AFTER_START = 1000;
const AFTER_FAILURE = 300_000;

/** Sweeps on the schedule, and makes up for a run that was missed or failed. Resolves with a function that stops it. */
export async function scheduleSweeps(
  core: Core,
  { schedule = '0 3 * * *', timezone }: RetentionOptions,
): Promise<() => Promise<void>> {
  const { store, logger } = core;
  const setNext = (choose: (recorded?: string) => string | undefined): Promise<unknown> =>
    changeRecord<SweepState>(store, 'sweep', (state) => {
      const next = choose(state?.next);
      return next === state?.next ? undefined : { ...state, next };
    });
  if (!schedule) {
    await setNext(() => undefined);
    return async () => {};
  }

  const stopping = new AbortController();
  const nextRun = (): string | undefined => task.getNextRun()?.toISOString();
  const isDue = async (): Promise<boolean> => {
    const next = (await loadRecord<SweepState>(store, 'sweep'))?.next;
    return !next || Date.parse(next) <= Date.now();
  };
  let running = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;

  /** In a farm every process gets here. The first to finish moves `next` on, which tells the others to stand down. */
  const runIfDue = async (): Promise<void> => {
    try {
      if (stopping.signal.aborted || !(await isDue())) return;
      const { archived, deleted, archivesDeleted, failed } = await sweep(core, { signal: stopping.signal });
      if (!stopping.signal.aborted) await setNext(nextRun);
      if (archived + deleted + archivesDeleted + failed === 0) return;
      logger.info(
        `Sweep: ${archived} archived, ${deleted} deleted, ${archivesDeleted} archives deleted, ${failed} failed.`,
      );
    } catch (error) {
      if (stopping.signal.aborted) return;
      if (!(error instanceof SweepBusyError))
        logger.error(`The sweep failed and will be tried again: ${forLog(error)}`);
      runIn(error instanceof SweepBusyError ? SWEEP_LEASE : AFTER_FAILURE);
    }
  };
  const run = (): Promise<void> => {
    running = running.then(runIfDue);
    return running;
  };
  const runIn = (delay: number): void => {
    clearTimeout(timer);
    timer = setTimeout(run, delay).unref();
  };

  const task = cron.schedule(schedule, () => void run(), { timezone, unref: true, suppressMissedWarning: true });
  task.on('execution:missed', run);
  const stop = async (): Promise<void> => {
    stopping.abort();
    clearTimeout(timer);
    await task.destroy();
    await running;
  };
  await setNext((recorded) => (recorded && Date.parse(recorded) <= Date.now() ? recorded : nextRun())).catch(
    async (error) => {
      await stop();
      throw error;
    },
  );
  runIn(AFTER_START);
  return stop;
}
