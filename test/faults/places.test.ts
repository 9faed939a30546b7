import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Visitor } from '../../src/testing/index.ts';
import { folder } from '../support/app.ts';
import { run, serve } from '../support/command.ts';
import { storages } from './support.ts';

const DEFINITION = `name: trip
title: Trip
review: false
places: 7
steps:
  - { id: you, title: You, fields: { fullname: { type: text, label: Name } } }`;

for (const [kind, createStorage] of Object.entries(storages)) {
  test(`two processes on ${kind} give out exactly the places that there are`, async (t) => {
    const { place } = await createStorage(t);
    const file = join(folder(), 'trip.yaml');
    writeFileSync(file, DEFINITION);
    const servers = [await serve(t, [file, '--data', place]), await serve(t, [file, '--data', place])];
    const visitors = Array.from({ length: 30 }, (_, index) => new Visitor(servers[index % 2].url));
    await Promise.all(visitors.map((visitor) => visitor.open()));

    const pages = await Promise.all(visitors.map((visitor) => visitor.fill({ fullname: 'Ada' })));
    const seeing = (title) => pages.filter((page) => page.title === title).length;
    assert.deepEqual([seeing('Your form has been sent'), seeing('All places have been taken')], [7, 23]);
    const { stdout } = await run(['export', '--data', place, '--status', 'completed', '--format', 'jsonl']);
    assert.equal(stdout.trim().split('\n').length, 7);
  });
}
