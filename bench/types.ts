// The CPU time that tsc takes for a wizard of many steps, written as a list and as a chain.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { duration, printHead, printRow } from './support/figures.ts';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const RUNS = 3;

/** Four fields, and three functions that read the step before. */
function step(n) {
  const earlier = n === 0 ? 'String(answers)' : `String(answers.name${n - 1})`;
  const keys = `id: 's${n}', title: 'Step', ${n % 2 ? `when: (answers) => ${earlier} !== '',` : ''} fields: {
    name${n}: { type: 'text', label: 'Name' },
    size${n}: { type: 'radio', label: 'Size', options: ['S', 'M', 'L'] },
    day${n}: { type: 'select', label: 'Day', options: (answers) => [${earlier}] },
    cost${n}: { type: 'number', label: 'Cost', value: (answers) => ${earlier}.length } }`;
  const check = `(answers) => (answers.name${n} === ${earlier} ? 'Twice' : undefined)`;
  const lookup = `{ name: 'found${n}', from: ['name${n}'], run: async (answers) => [answers.name${n}] }`;
  return { keys, check, lookup: n % 5 === 0 && lookup };
}

const WAYS = {
  list: (steps) =>
    `[${steps.map(({ keys, check, lookup }) => `{ ${keys}, validate: ${check}, ${lookup ? `lookup: ${lookup}` : ''} }`)}]`,
  chain: (steps) =>
    `defineSteps()${steps.map(({ keys, check, lookup }) => `.step({ ${keys} }).validate(${check})${lookup ? `.lookup(${lookup})` : ''}`).join('\n')}`,
};

const project = mkdtempSync(join(tmpdir(), 'koa-sequencer-types-'));
mkdirSync(join(project, 'node_modules'));
symlinkSync(ROOT, join(project, 'node_modules/koa-sequencer'));
const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: 'nodenext', target: 'es2023' };
writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions }));

function fastestRun(steps) {
  writeFileSync(
    join(project, 'wizard.mts'),
    `import { defineSteps, defineWizard } from 'koa-sequencer';
    export default defineWizard({ name: 'a', title: 'A', steps: ${steps}, onComplete: ({ answers }) => answers.name0.trim() });`,
  );
  return duration(Math.min(...Array.from({ length: RUNS }, compile)));
}

/** The milliseconds of CPU that tsc takes, from the last line of the shell's `times`. */
function compile() {
  const tsc = join(ROOT, 'node_modules/.bin/tsc');
  const { status, stdout } = spawnSync('sh', ['-c', '"$0" && times', tsc], { cwd: project, encoding: 'utf8' });
  if (status !== 0) throw new Error(stdout);
  const [user, system] = [...stdout.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2).map(([, m, s]) => m * 60 + Number(s));
  return (user + system) * 1000;
}

try {
  printHead('steps', 'as a list', 'as a chain');
  for (const length of [1, 50, 100]) {
    const steps = Array.from({ length }, (_, n) => step(n));
    printRow(length, fastestRun(WAYS.list(steps)), fastestRun(WAYS.chain(steps)));
  }
} finally {
  rmSync(project, { recursive: true });
}
