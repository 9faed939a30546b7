// What installing the tarball puts on a disk, with Koa, and whether npm warns. It needs the npm registry.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesUnder, folder, ROOT } from '../test/support/app.ts';
import { printHead, printRow } from './support/figures.ts';

const exec = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const [packed, project] = [folder(), folder()];
/** In whole blocks, as `du` counts. */
const megabytesOf = (path) => Number.parseInt(exec(project, 'du', '-sk', path), 10) / 1024;

exec(ROOT, 'npm', 'pack', '--pack-destination', packed);
writeFileSync(join(project, 'package.json'), '{ "private": true }');
const tarball = join(packed, filesUnder(packed)[0]);
const { status, stderr } = spawnSync('npm', ['install', '--no-audit', '--no-fund', tarball, 'koa'], {
  cwd: project,
  encoding: 'utf8',
});
assert.equal(status, 0, stderr);

const paths = exec(project, 'npm', 'ls', '--all', '--parseable').trim().split('\n').slice(1);
const packages = paths.map((path) => ({ name: path.replace(/.*node_modules\//, ''), size: megabytesOf(path) }));
const warnings = stderr.split('\n').filter((line) => line.startsWith('npm warn'));

printHead('what', 'installed');
printRow(`all ${packages.length} packages`, `${megabytesOf('node_modules').toFixed(1)} MB`);
for (const { name, size } of packages.sort((a, b) => b.size - a.size).slice(0, 8))
  printRow(name, `${size.toFixed(1)} MB`);
printRow('warnings', warnings.join('; ') || 'none');
