import assert from 'node:assert/strict';
import { test } from 'node:test';
import { eventually, noteWizard, startApp } from '../support/app.ts';

const fail = () => {
  const cause = new RangeError('the cause');
  throw Object.assign(new Error('No price for Ada\nkoa-sequencer: forged \x1b[2J', { cause }), { key: 'hunter2' });
};

const places = {
  onComplete: (t, debug) => startApp(t, { debug, wizards: noteWizard({ onComplete: fail }) }),
  'a validator': (t, debug) =>
    startApp(t, {
      debug,
      wizards: noteWizard({
        steps: [{ id: 'text', title: 'Text', fields: { text: { type: 'text', label: 'Text' } }, validate: fail }],
      }),
    }),
  async 'a listener'(t, debug) {
    const app = await startApp(t, { debug, wizards: noteWizard() });
    app.sequencer.on('completed', fail);
    return app;
  },
};

for (const [place, start] of Object.entries(places)) {
  test(`an error in ${place} is logged in full only by the sequencer that has debug`, async (t) => {
    const apps = [await start(t, true), await start(t, undefined)];
    for (const app of apps) await app.visit({ text: 'Ada' });
    const [full, ordinary] = await Promise.all(
      apps.map(({ logs }) => eventually(() => logs.find((line) => line.includes('Error at')))),
    );
    assert.match(full, /\n {2}Error: No price for Ada\n.*\n +at .*logger\.test\.ts.*Caused by: RangeError: the cause/s);
    assert.doesNotMatch(full, /^koa-sequencer: forged|hunter2|--debug/m);
    assert.ok(!full.includes('\x1b'));
    assert.match(ordinary, /"debug" option or run serve --debug/);
    assert.doesNotMatch(ordinary, /Ada|the cause/);
  });
}
