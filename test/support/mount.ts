import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folder } from './app.ts';

/** A small disk of its own for one test. Where mounting is not allowed, it skips the test and gives nothing. */
export function smallDisk(t, size = '2m') {
  const path = folder();
  try {
    execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${size}`, 'tmpfs', path], { stdio: 'ignore' });
  } catch {
    return t.skip('This user may not mount a tmpfs.');
  }
  t.after(() => execFileSync('umount', ['--lazy', path]));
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
