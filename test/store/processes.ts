import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { TestContext } from 'node:test';
import { fileURLToPath } from 'node:url';

export function startWorker(test: TestContext, place: string, task: string) {
  const script = fileURLToPath(new URL('worker.ts', import.meta.url));
  const child = spawn(process.execPath, ['--import', 'tsx', script, place, task], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const kill = (): Promise<unknown> => {
    child.kill('SIGKILL');
    return exited;
  };
  test.after(kill);
  return { child, kill, nextLine: async (): Promise<string> => (await lines.next()).value };
}
