// `ours.js FOLDER-OR-URL DEFINITION`: the built package with its default settings, and a console to measure.
import Koa from 'koa';
import { createSequencer } from 'koa-sequencer';
import { report } from './report.js';

const [place, wizards] = process.argv.slice(2);
const storage = place.startsWith('postgres:')
  ? { store: (await import('koa-sequencer/postgres')).postgresStore(place) }
  : { dataDir: place };
const sequencer = await createSequencer({ wizards, ...storage, admin: { authorize: () => 'benchmark' } });
report(new Koa().use(sequencer.middleware()).listen(0, '127.0.0.1'));
