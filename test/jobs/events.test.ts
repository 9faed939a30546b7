import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ADDRESS, CONTACT, down, NAME, startApp } from '../support/app.ts';

test('each event is raised once, in order', async (t) => {
  const app = await startApp(t);
  const heard = [];
  for (const name of ['started', 'saved', 'completed', 'abandoned', 'archived', 'deleted'])
    app.sequencer.on(name, ({ id }) => heard.push([name, id]));

  const id = await app.start(NAME, CONTACT, ADDRESS, {});
  await app.drafts.archive(id);
  await app.drafts.purge([id]);
  const life = ['started', 'saved', 'saved', 'saved', 'saved', 'completed', 'archived', 'deleted'];
  assert.deepEqual(
    heard.splice(0),
    life.map((name) => [name, id]),
  );

  const visitor = await app.visit(NAME);
  await visitor.click('Start again');
  await visitor.fill();
  assert.deepEqual(
    heard.map(([name]) => name),
    ['started', 'saved', 'abandoned'],
  );
});

test('a listener that fails is logged and breaks nothing, and one can be removed', async (t) => {
  const app = await startApp(t);
  const removers = [down, () => assert.fail()].map((listener) => app.sequencer.on('saved', listener));
  const visitor = await app.visit(NAME);
  for (const remove of removers) remove();
  assert.equal((await visitor.fill(CONTACT)).path, '/membership/address');
  assert.equal(app.logs.filter((line) => line.includes('A listener for "saved" failed')).length, 2);
  assert.throws(() => app.sequencer.on('complete', () => {}), /Did you mean "completed"/);
});
