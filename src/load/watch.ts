import { once } from 'node:events';
import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type ChokidarOptions, watch } from 'chokidar';
import { messageOf } from '../common/errors.ts';
import type { Logger } from '../common/logger.ts';
import { isDefinitionFile } from './definitions.ts';

/** An editor's save can be several events: write a copy, rename the original away, rename the copy. */
const SETTLE = 100;

type Stop = () => Promise<void>;

/** Watches the folder even for one file, which an atomic save replaces; and nothing below it, where data may lie. */
export function watchDefinitions(path: string, reload: () => Promise<void>, logger: Logger): Promise<Stop> {
  const target = resolve(path);
  const folder = statSync(target).isDirectory() ? target : dirname(target);
  const wanted = (file: string): boolean =>
    file === folder || (folder === target ? isDefinitionFile(file) : file === target);
  return watchFolder(folder, { depth: 0, ignored: (file) => !wanted(resolve(file)) }, reload, logger);
}

export function watchViews(folder: string, reload: () => Promise<void>, logger: Logger): Promise<Stop> {
  return watchFolder(resolve(folder), { depth: 1 }, reload, logger);
}

async function watchFolder(
  folder: string,
  options: ChokidarOptions,
  reload: () => Promise<void>,
  logger: Logger,
): Promise<Stop> {
  let timer: NodeJS.Timeout | undefined;
  let reloading = Promise.resolve();
  const run = (): void => {
    reloading = reloading.then(reload).then(
      () => logger.info('Reloaded.'),
      (error) =>
        logger.error(`The change was not loaded, so the last good version keeps serving.\n${messageOf(error)}`),
    );
  };
  const watcher = watch(folder, { ...options, ignoreInitial: true })
    .on('all', () => {
      clearTimeout(timer);
      timer = setTimeout(run, SETTLE);
    })
    .on('error', (error) => logger.error(`${folder} cannot be watched: ${messageOf(error)}`));
  await once(watcher, 'ready');
  return async () => {
    await watcher.close();
    clearTimeout(timer);
    await reloading;
  };
}
