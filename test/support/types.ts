import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folder, ROOT } from './app.ts';

/** A project that has the built package and our own dependencies installed. */
export function linkedProject() {
  const modules = join(folder(), 'node_modules');
  mkdirSync(modules);
  symlinkSync(ROOT, join(modules, 'koa-sequencer'));
  for (const name of readdirSync(join(ROOT, 'node_modules')))
    symlinkSync(join(ROOT, 'node_modules', name), join(modules, name));
  return join(modules, '..');
}

/** Compiles files, given by name, as a strict project would. Each error starts with its file's name. */
export function typeErrors(files, project = linkedProject()) {
  const cwd = mkdtempSync(join(project, 'types-'));
  for (const [name, code] of Object.entries(files)) writeFileSync(join(cwd, name), code);
  const compilerOptions = { strict: true, declaration: true, module: 'nodenext', target: 'es2023', types: ['node'] };
  writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const { status, stdout, stderr } = spawnSync(join(ROOT, 'node_modules/.bin/tsc'), { cwd, encoding: 'utf8' });
  return status === 0 ? [] : `${stdout}${stderr}`.trim().split(/\n(?! )/);
}
