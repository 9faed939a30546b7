// Whole journeys of the membership form, beside the rivals and the floor.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { folder } from '../test/support/app.ts';
import { startPostgres } from '../test/support/postgres.ts';
import { duration, megabytes, percent, printHead, printRow } from './support/figures.ts';
import { compare } from './support/load.ts';
import { startOurs, startServer } from './support/server.ts';

const rivals = new URL('rivals/', import.meta.url);
if (!existsSync(new URL('node_modules', rivals))) execSync('npm ci', { cwd: rivals, stdio: ['ignore', 2, 2] });

const postgres = await startPostgres({ durable: true });
const servers = {
  'hmpo-form-wizard, session-file-store': await startServer('rivals/hmpo.js', folder()),
  'hmpo-form-wizard, memory store': await startServer('rivals/hmpo.js'),
  'the floor': await startServer('servers/floor.js', folder()),
  'koa-sequencer, files': await startOurs(folder()),
  'koa-sequencer, PostgreSQL': await startOurs(await postgres.createDatabase()),
};
const results = await compare(Object.values(servers));
for (const server of Object.values(servers)) await server.stop();
await postgres.close();

printHead('server', 'journeys a second', 'p50', 'p99', 'CPU a journey', 'memory');
for (const [index, name] of Object.keys(servers).entries()) {
  const { rate, p50, p99, cpu, rss } = results[index];
  printRow(name, rate.toFixed(), duration(p50), duration(p99), duration(cpu), megabytes(rss));
}
const [files, memory, floor] = results.map(({ rate }) => results[3].rate / rate);
console.log(
  `\nOn files: ${files.toFixed(1)} times the first row, ${memory.toFixed(1)} times the second, ${percent(floor)} of the floor.`,
);
