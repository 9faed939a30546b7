// `ours.js FOLDER-OR-URL DEFINITION [console]`: the built package with its default settings.
import Koa from 'koa';
import { createSequencer } from 'koa-sequencer';
import { report } from './report.js';

const [place, wizards, withConsole] = process.argv.slice(2);
const admin = withConsole && { authorize: () => 'benchmark' };
const storage = place.startsWith('postgres:')
  ? { store: (await import('koa-sequencer/postgres')).postgresStore(place) }
  : { dataDir: place };
const sequencer = await createSequencer({ wizards, ...storage, admin });
report(new Koa().use(sequencer.middleware()).listen(0, '127.0.0.1'));
