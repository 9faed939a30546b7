import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestContext } from 'node:test';

export function emptyFolder(test: TestContext): string {
  const folder = mkdtempSync(join(tmpdir(), 'sequencer-store-'));
  test.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Every file and folder below, by relative path. */
export const everythingIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();

export const filesIn = (folder: string): string[] =>
  everythingIn(folder).filter((path) => statSync(join(folder, path)).isFile());
