// Runs test files in a few processes: `run.ts [--long | FILE...]`. Without either, it runs all but the long ones.
// `node --test` starts a process for each file, and loading the source again takes longer than most files' tests.
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { run } from 'node:test';
import { spec } from 'node:test/reporters';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { bundleCommand } from './support/bundle.ts';

const TESTS = fileURLToPath(new URL('.', import.meta.url));
const WORKER = join(TESTS, 'support/run-queue.ts');

const LONG = /^(browser|deploy|docs|faults)[/\\]/;

function filesThatAre({ long }) {
  return readdirSync(TESTS, { recursive: true })
    .filter((path) => path.endsWith('.test.ts') && LONG.test(path) === long)
    .map((path) => join(TESTS, path));
}

const { values, positionals: named } = parseArgs({ options: { long: { type: 'boolean' } }, allowPositionals: true });
const files = named.length > 0 ? named : filesThatAre({ long: Boolean(values.long) });

const scratch = mkdtempSync(join(tmpdir(), 'koa-sequencer-run-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
process.env.TEST_COMMAND = await bundleCommand(join(scratch, 'command'));

const queue = join(scratch, 'queue');
mkdirSync(queue);
for (const file of files) mkdirSync(join(queue, encodeURIComponent(relative('.', file))));
process.env.TEST_QUEUE = queue;

// One more than there are cores, because tests also wait.
const workers = Array(Math.min(availableParallelism() + 1, files.length)).fill(WORKER);
const results = run({ files: workers, concurrency: workers.length });
results.on('test:fail', ({ todo }) => {
  if (!todo) process.exitCode = 1;
});
results.compose(new spec()).pipe(process.stdout);
