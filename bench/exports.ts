// The `export` command in each format: its time, and whether its memory grows with the number of drafts.
// The first argument is the larger number of drafts. PROFILE=1 writes CPU profiles, and further arguments choose formats.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { exportFormats } from '../src/admin/export.ts';
import { MEMBERSHIP } from '../test/support/app.ts';
import { BIN } from '../test/support/command.ts';
import { duration, megabytes, printHead, printRow } from './support/figures.ts';
import { seededFolder } from './support/seed.ts';

const [most = 100_000, ...chosen] = process.argv.slice(2);
const counts = [most / 5, Number(most)];
const TELL_USAGE =
  'data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))';

async function measure(dataDir, format) {
  const began = performance.now();
  const flags = ['--import', TELL_USAGE, ...(process.env.PROFILE ? ['--cpu-prof'] : [])];
  const args = ['export', '--data', dataDir, '--definitions', MEMBERSHIP, '--format', format];
  const child = spawn(process.execPath, [...flags, BIN, ...args]);
  let size = 0;
  child.stdout.on('data', ({ length }) => {
    size += length;
  });
  const [told, [code]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  assert.equal(code, 0, told);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(told);
  return { time: performance.now() - began, cpu: (userCPUTime + systemCPUTime) / 1000, memory: maxRSS * 1024, size };
}

const [fewer, more] = counts.map(seededFolder);
const [few, many] = counts.map((count) => count.toLocaleString('en'));
printHead('format', `time for ${many}`, 'CPU', 'size', `memory for ${few}`, `for ${many}`);
for (const format of chosen.length > 0 ? chosen : exportFormats) {
  const [small, { time, cpu, size, memory }] = [await measure(fewer, format), await measure(more, format)];
  printRow(format, duration(time), duration(cpu), ...[size, small.memory, memory].map(megabytes));
}
