// What a list of 4,000 options costs: on its own page, and on a later page whose route passes it.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Visitor } from '../src/testing/index.ts';
import { folder } from '../test/support/app.ts';
import { duration, printHead, printRow } from './support/figures.ts';
import { startOurs } from './support/server.ts';

const REQUESTS = 300;
const MOST_CPU = 10;

async function measure(options) {
  const forms = folder();
  const rows = Array.from(
    { length: options },
    (_, index) => `${100_000 + index},Site ${index} of the Märsh & Fen Trust`,
  );
  writeFileSync(join(forms, 'sites.csv'), ['value,label', ...rows].join('\n'));
  const steps = [
    { id: 'site', title: 'Site', fields: { site: { type: 'select', label: 'Site', options: { file: 'sites.csv' } } } },
    { id: 'name', title: 'Who looks after {{site}}?', fields: { name: { type: 'text', label: 'Name' } } },
  ];
  writeFileSync(join(forms, 'form.json'), JSON.stringify({ name: 'form', title: 'Form', steps }));
  const server = await startOurs(folder(), forms);
  const visitor = new Visitor(`http://127.0.0.1:${server.port}/form`);
  await visitor.open();
  assert.equal((await visitor.fill({ site: '100003' })).path, '/form/name');

  const cpuAfter = async (page) => {
    for (let count = 0; count < REQUESTS; count++) {
      const response = await visitor.fetch(page);
      assert.equal(response.status, 200);
      await response.arrayBuffer();
    }
    return (await server.usage()).cpu;
  };
  const costs = [];
  for (const { id } of steps) {
    const warm = await cpuAfter(id);
    costs.push(((await cpuAfter(id)) - warm) / REQUESTS);
  }
  await server.stop();
  return costs;
}

const [short, long] = [await measure(4), await measure(4000)];
printHead('options', 'CPU for their page', 'CPU for the next page');
printRow('4', ...short.map(duration));
printRow('4,000', ...long.map(duration));
console.log(`\nThe goal of ${MOST_CPU} ms for the long page is ${long[0] <= MOST_CPU ? 'met' : 'missed'}.`);
