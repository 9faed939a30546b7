import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { begin, play, send } from '../support/journey.ts';

const wizard = defineWizard({
  name: 'form',
  title: 'Form',
  steps: [
    {
      id: 'page',
      title: 'Page',
      fields: { name: { type: 'text', label: 'Name' }, scan: { type: 'file', label: 'Scan', optional: true } },
    },
  ],
});
const SCAN = { id: '0b9f6c1e-5d0a-4c57-9a53-1f2e3d4c5b6a', filename: 'scan.pdf', type: 'application/pdf', size: 9 };

const saves = (name, more) => ['answer-page', { name, ...more }];
const types = (name) => ['autosave', { name }];

/** `before` is what both tabs saw. Then the left tab acts, and the right one, which has not seen that. */
const CASES = [
  // before, left, right: outcome, the saved answer, the unfinished input
  [[], [], saves('Bo'), 'saved', 'Bo', undefined],
  [[], [saves('Ada')], saves('Ada'), 'saved', 'Ada', undefined],
  [[], [saves('Ada')], saves('Bo'), 'conflict', 'Ada', undefined],
  [[], [saves('Ada')], saves('Bo', { scan: SCAN }), 'conflict', 'Ada', 'Bo'],
  [[], [saves('Ada')], ['keep-input', { name: 'Bo' }], 'conflict', 'Ada', undefined],
  [[], [saves('Ada')], types('Bo'), 'conflict', 'Ada', undefined],
  [[], [types('Ada')], saves('Ada'), 'saved', 'Ada', undefined],
  [[], [types('Ada')], saves('Bo'), 'conflict', undefined, 'Ada'],
  [[], [types('Ada')], types('Bo'), 'conflict', undefined, 'Ada'],
  [[saves('Cy')], [types('Ada')], saves('Cy'), 'saved', 'Cy', 'Ada'],
  [[saves('Cy')], [], saves('Bo'), 'saved', 'Bo', undefined],
  [[saves('Cy')], [], saves(''), 'invalid', 'Cy', ''],
];

for (const [before, left, right, ...expected] of CASES) {
  test(`after ${JSON.stringify(before)}, left ${JSON.stringify(left)} and right ${JSON.stringify(right)}`, () => {
    const sendAll = (start, actions, writer) =>
      actions.reduce((journey, [type, typed]) => send(journey, type, 'page', typed, writer).journey, start);
    const seen = sendAll(begin(wizard), before, { tab: 'first' });
    const changed = sendAll(seen, left, { tab: 'left' });
    const [type, typed] = right;
    const { journey, outcome } = send(changed, type, 'page', typed, { tab: 'right', revision: seen.draft.revision });
    const unfinished = journey.draft.unfinished.get('page');
    const kept = unfinished && (unfinished.typed.name?.[0] ?? '');
    assert.deepEqual([outcome.type, journey.draft.values.get('name'), kept], expected);
  });
}

test('a page that shows a file which another tab has removed is a conflict, even with the same text', () => {
  const seen = send(begin(wizard), 'answer-page', 'page', { name: 'Ada', scan: SCAN }).journey;
  const removed = send(seen, 'answer-page', 'page', { name: 'Ada' }).journey;
  const { outcome } = send(removed, 'answer-page', 'page', { name: 'Ada', scan: SCAN }, {}, { added: [] });
  assert.equal(outcome.type, 'conflict');
});

test("a tab's own earlier writes are no conflict, but its autosaves count only in their order", () => {
  const typed = send(begin(wizard), 'autosave', 'page', { name: 'Ada' }, { at: 5 }).journey;
  const outcomeOf = (type, at) => send(typed, type, 'page', { name: 'Bo' }, { at, revision: 0 }).outcome.type;
  assert.deepEqual([outcomeOf('autosave', 4), outcomeOf('autosave', 6)], ['conflict', 'saved']);
  assert.equal(outcomeOf('answer-page', 0), 'saved');
});

test('a tab discards only its own unfinished input', () => {
  const typed = send(begin(wizard), 'autosave', 'page', { name: 'Ada' }, { tab: 'left' }).journey;
  const place = { step: wizard.steps[0] };
  const left = (tab) => play(typed, { type: 'discard-input', place, writer: { tab } }).journey.draft.unfinished.size;
  assert.deepEqual([left('right'), left('left')], [1, 0]);
});
