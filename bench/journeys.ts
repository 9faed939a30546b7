// Whole journeys of the membership form, beside the rivals and the floor.
// `journeys.ts FOLDER` also runs the built checkout in that folder, such as one of an earlier commit.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { folder, MEMBERSHIP } from '../test/support/app.ts';
import { startPostgres } from '../test/support/postgres.ts';
import { duration, megabytes, percent, printHead, printRow } from './support/figures.ts';
import { compare } from './support/load.ts';
import { startOurs, startServer } from './support/server.ts';

const rivals = new URL('rivals/', import.meta.url);
if (!existsSync(new URL('node_modules', rivals))) execSync('npm ci', { cwd: rivals, stdio: ['ignore', 2, 2] });

const [other] = process.argv.slice(2);
const startOther = (place) => startServer(join(resolve(other), 'bench/servers/ours.js'), place, MEMBERSHIP);

const postgres = await startPostgres({ durable: true });
const servers = {
  'hmpo-form-wizard, session-file-store': await startServer('rivals/hmpo.js', folder()),
  'hmpo-form-wizard, memory store': await startServer('rivals/hmpo.js'),
  'the floor': await startServer('servers/floor.js', folder()),
  'koa-sequencer, files': await startOurs(folder()),
  'koa-sequencer, PostgreSQL': await startOurs(await postgres.createDatabase()),
  ...(other && {
    'the other checkout, files': await startOther(folder()),
    'the other checkout, PostgreSQL': await startOther(await postgres.createDatabase()),
  }),
};
const results = await compare(Object.values(servers));
for (const server of Object.values(servers)) await server.stop();
await postgres.close();

printHead('server', 'journeys a second', 'p50', 'p99', 'CPU a journey', 'memory');
for (const [index, name] of Object.keys(servers).entries()) {
  const { rate, p50, p99, cpu, rss } = results[index];
  printRow(name, rate.toFixed(), duration(p50), duration(p99), duration(cpu), megabytes(rss));
}

const [hmpoFiles, hmpoMemory, floor, files, database, otherFiles, otherDatabase] = results.map(({ rate }) => rate);
printHead('journeys a second', 'ratio', 'goal');
printRow('files, against the floor', percent(files / floor), '75%');
printRow('files, against hmpo-form-wizard on files', `${(files / hmpoFiles).toFixed(1)} times`, '4 times');
printRow('files, against hmpo-form-wizard in memory', `${(files / hmpoMemory).toFixed(1)} times`, '');
printRow('PostgreSQL, against files', percent(database / files), '65%');
if (other) {
  printRow('files, against the other checkout', percent(files / otherFiles), '100%');
  printRow('PostgreSQL, against the other checkout', percent(database / otherDatabase), '100%');
}
