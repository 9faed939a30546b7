// A second process on a store: `worker.ts FOLDER-OR-URL TASK`. It prints a line for each thing that it has done.
import { writeSync } from 'node:fs';
import { fileStore } from '../../src/store/file/file-store.ts';
import { day, guidOf, increment, key, yes } from '../../src/testing/store-suite/samples.ts';

const [place = '', task = ''] = process.argv.slice(2);
const store = place.startsWith('postgres:')
  ? (await import('../../src/store/postgres/index.ts')).postgresStore(place)
  : fileStore(place);
const say = (line: unknown): unknown => writeSync(1, `${line}\n`);

/** Stops this process in the middle of a callback, until it is killed or continued. */
function freeze<T>(result: T): T {
  say('holding');
  process.kill(process.pid, 'SIGSTOP');
  return result;
}

const tasks: Record<string, () => Promise<unknown>> = {
  async count() {
    say('ready');
    await process.stdin.toArray();
    for (let round = 0; round < 50; round += 1) await store.update(key, increment);
  },
  update: () => store.update(key, (document) => freeze(increment(document))),
  archive: () => store.archive(key, day(2), () => freeze(true)),
  remove: () => store.remove(key, () => freeze(true)),
  async shuttle() {
    for (;;) {
      await store.archive(key, day(2), yes);
      await store.restore(key, (document) => document);
      say('moved');
    }
  },
  async upload() {
    const before = process.memoryUsage.rss();
    let peak = before;
    async function* hundredMegabytes(): AsyncGenerator<Buffer> {
      const piece = Buffer.alloc(2 ** 16, 'upload');
      for (let sent = 0; sent < 1600; sent += 1) {
        peak = Math.max(peak, process.memoryUsage.rss());
        yield piece;
      }
    }
    await store.writeUpload(key, guidOf(100), hundredMegabytes());
    say((peak - before) / 2 ** 20);
  },
};

await store.open();
await tasks[task]?.().then(
  () => say('done'),
  (error) => say(`failed: ${error.message}`),
);
await store.close();
