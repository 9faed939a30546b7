// One process of `run.ts`. It runs each test file that no other process has taken, as a suite of its own.
import { readdirSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, mock } from 'node:test';
import { pathToFileURL } from 'node:url';

const queue = process.env.TEST_QUEUE;

/** Only one process can remove an entry. */
function take(entry) {
  try {
    rmdirSync(join(queue, entry));
    return true;
  } catch (error) {
    if (error.code === 'ENOENT') return false;
    throw error;
  }
}

for (const entry of readdirSync(queue).sort()) {
  if (!take(entry)) continue;
  const file = decodeURIComponent(entry);
  await describe(file, () => import(pathToFileURL(file).href));
  mock.reset();
}
