import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { collect } from '../../src/common/async.ts';
import { Visitor } from '../../src/testing/index.ts';
import { eventually, filesUnder, idOf, MEMBERSHIP, startApp } from '../support/app.ts';
import { serve } from '../support/command.ts';
import { violationsIn } from '../support/xsd.ts';
import { pauses, rounds, storages } from './support.ts';

const KILLS = rounds(4, 250);
const PEOPLE = 8;

for (const [kind, createStorage] of Object.entries(storages)) {
  test(`${KILLS} kills of two servers on ${kind} lose no acknowledged save`, async (t) => {
    const { place, connect } = await createStorage(t);
    const start = () => serve(t, [MEMBERSHIP, '--store', place, '--no-watch']);
    const servers = await Promise.all([start(), start()]);
    const store = connect();
    const app = await startApp(t, { store });
    const counts = { acknowledged: 0, cut: 0 };
    const faults = [];
    let running = true;

    /** Saves a rising number, and after each attempt reads the store. Two of these share each draft. */
    async function keepSaving(visitor, step, field, rest) {
      const [id, { _csrf }] = [idOf(visitor), visitor.page.inputs];
      let acknowledged = 0;
      for (let number = 1; running; number += 1) {
        const body = new URLSearchParams({ _csrf, _tab: step, ...rest, [field]: `${number}@example.com` });
        const response = await visitor
          .fetch(`${servers[number % 2].url}/${step}`, { method: 'POST', body })
          .catch((error) => {
            if (error.cause?.code !== 'ECONNREFUSED') counts.cut += 1;
          });
        if (response?.status === 303) [acknowledged, counts.acknowledged] = [number, counts.acknowledged + 1];
        else if (response) faults.push(`${step} answered ${response.status}`);
        const document = String(await store.read({ wizard: 'membership', id }));
        const stored = Number(new RegExp(`name="${field}">(\\d+)@`).exec(document)?.[1]);
        if (!(stored >= acknowledged)) faults.push(`${id} holds ${stored} after ${acknowledged} was acknowledged`);
      }
    }

    const load = [];
    for (let person = 0; person < PEOPLE; person += 1) {
      const visitor = new Visitor(servers[0].url);
      await visitor.open();
      for (const filling of [{ firstname: '0@', lastname: 'Example' }, { email: '0@example.com' }])
        await visitor.fill(filling);
      load.push(
        keepSaving(visitor, 'name', 'firstname', { lastname: 'Example' }),
        keepSaving(visitor, 'contact', 'email'),
      );
    }
    try {
      for (const [kill, pause] of pauses(KILLS, 300).entries()) {
        const before = counts.acknowledged;
        await eventually(() => counts.acknowledged > before + 20);
        await sleep(pause);
        await servers[kill % 2].stop('SIGKILL');
        servers[kill % 2] = await start();
      }
    } finally {
      running = false;
      await Promise.all(load);
    }

    t.diagnostic(`${counts.acknowledged} saves were acknowledged, and ${counts.cut} requests were cut off`);
    assert.deepEqual(faults, []);
    assert.ok(counts.cut > 0, 'no kill met a request');
    const documents = (await collect(store.find({}))).map(({ document }) => document);
    assert.equal(documents.length, PEOPLE);
    assert.deepEqual(await violationsIn(documents), []);
    await Promise.all(servers.map((server) => server.stop()));
    await app.drafts.sweep();
    if (kind === 'files')
      assert.deepEqual(
        filesUnder(place).filter((path) => !/\.(xml|json)$|^\.sequencer\/reserve\/|\/index\/complete$/.test(path)),
        [],
      );
  });
}
