import { peak } from './peak.js';

/** Tells the benchmark where a server listens, and answers its questions about CPU and memory. */
export function report(server) {
  // A connection that waits for its server's next turn must not be closed just as it is used again.
  server.keepAliveTimeout = 0;
  server.on('listening', () => process.send(server.address().port));
  process.on('disconnect', () => process.exit());
  process.on('message', ({ collect }) => {
    if (collect) globalThis.gc();
    const { user, system } = process.cpuUsage();
    const { rss, heapUsed } = process.memoryUsage();
    process.send({ cpu: (user + system) / 1000, rss, heapUsed, peak: peak() });
  });
}
