import { cpus } from 'node:os';

export const megabytes = (bytes) => `${(bytes / 2 ** 20).toFixed()} MB`;
export const duration = (ms) => (ms < 1000 ? `${ms.toFixed(ms < 100 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(1)} s`);
export const percent = (share) => `${(share * 100).toFixed()}%`;

export const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

export function printHead(...cells) {
  console.log(`\nNode ${process.versions.node} on ${cpus().length} cores (${cpus()[0].model})\n`);
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}

export async function timed(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}
