// How long `import 'koa-sequencer'` takes, and the start of a server after it. Each run is a fresh process.
import { execFileSync } from 'node:child_process';
import { MEMBERSHIP, ROOT } from '../test/support/app.ts';
import { duration, printHead, printRow } from './support/figures.ts';
import { median } from './support/load.ts';

const RUNS = 11;
const SCRIPT = `const began = performance.now();
  const { createSequencer, memoryStore } = await import('koa-sequencer');
  const imported = performance.now();
  const sequencer = await createSequencer({ wizards: ${JSON.stringify(MEMBERSHIP)}, store: memoryStore() });
  console.log(JSON.stringify([imported - began, performance.now() - began]));
  await sequencer.close();`;

const run = () => JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', SCRIPT], { cwd: ROOT }));
const runs = Array.from({ length: RUNS }, run);

printHead('what', 'time', 'goal');
printRow("`import 'koa-sequencer'`", duration(median(runs.map(([imported]) => imported))), 'under 300 ms');
printRow('that, and `createSequencer` with a YAML file', duration(median(runs.map(([, started]) => started))), '');
