import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folder } from './app.ts';

const mount = (path, options) => spawnSync('mount', ['-t', 'tmpfs', '-o', options, 'tmpfs', path]).status === 0;
const unmount = (path) => execFileSync('umount', ['--lazy', path]);

export function canMount() {
  const path = folder();
  if (!mount(path, 'size=4k')) return false;
  unmount(path);
  return true;
}

/** A small disk of its own for one test. Where mounting is not allowed, it skips the test and gives nothing. */
export function smallDisk(t, size = '2m', { inodes } = {}) {
  const path = folder();
  if (!mount(path, inodes ? `size=${size},nr_inodes=${inodes}` : `size=${size}`))
    return t.skip('This user may not mount a tmpfs.');
  t.after(() => unmount(path));
  return {
    path,
    makeReadOnly: () => execFileSync('mount', ['-o', 'remount,ro', path]),
    fill() {
      try {
        writeFileSync(join(path, 'filler'), Buffer.alloc(2 ** 24), { flag: 'a' });
      } catch (error) {
        if (error.code === 'ENOSPC') return;
      }
      throw new Error('The disk did not fill.');
    },
  };
}
