import { fork } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { MEMBERSHIP, ROOT } from '../../test/support/app.ts';

/** Starts a script from `bench/` in a process of its own. */
export async function startServer(script, ...args) {
  const began = performance.now();
  const child = fork(resolve(ROOT, 'bench', script), args, {
    execArgv: ['--expose-gc', ...(process.env.PROFILE ? ['--cpu-prof'] : [])],
    env: { ...process.env, NODE_ENV: 'production' },
  });
  const [port] = await once(child, 'message');
  return {
    port,
    startUp: performance.now() - began,
    /** CPU in milliseconds and memory in bytes; with `collect`, after a garbage collection. */
    async usage({ collect = false } = {}) {
      child.send({ collect });
      return (await once(child, 'message'))[0];
    },
    async stop() {
      child.disconnect();
      await once(child, 'exit');
    },
  };
}

export const startOurs = (place, definition = MEMBERSHIP, ...more) =>
  startServer('servers/ours.js', place, definition, ...more);
