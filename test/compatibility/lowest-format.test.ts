// Old and new servers can share a store, since a form that uses nothing new is written in format 1.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadWizards } from '../../src/index.ts';
import { down, eventually, idOf, pdf, ROOT, startApp } from '../support/app.ts';

test('a form of the first release stays in format 1, from its first save to a failed delivery', async (t) => {
  const [tenancy] = await loadWizards(`${ROOT}/test/fixtures/format-1/tenancy.yaml`);
  const app = await startApp(t, { wizards: [{ ...tenancy, onComplete: down }] });
  const visitor = await app.visit({ fullname: 'Ada', age: 30 });
  const id = idOf(visitor);
  const assertFormat1 = async () => assert.match(await app.xml(id), /<sequenceinfo format="1"/, visitor.page.path);
  for (const [filling, button] of [
    [{ shares: 'yes' }],
    [{ name: 'Bo', born: '2019-03-04' }],
    [{}],
    [{ income: 'much', payslip: pdf() }, 'Save and continue later'],
    ['income'],
    [{ income: 2000 }],
    [{ truthful: true }],
    [{}],
  ]) {
    await (typeof filling === 'string' ? visitor.open(filling) : visitor.fill(filling, button));
    await assertFormat1();
  }
  await eventually(async () => (await app.drafts.get(id)).deliveries.some(({ error }) => error));
  await assertFormat1();
});
