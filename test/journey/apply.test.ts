import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { digestOf } from '../../src/wizard/stored.ts';
import { begin, play, send } from '../support/journey.ts';

const club = (more) =>
  defineWizard({
    name: 'club',
    title: 'Club',
    steps: [
      { id: 'you', title: 'You', fields: { age: { type: 'number', label: 'Age' } } },
      {
        id: 'guests',
        title: 'Guests',
        repeat: { name: 'guests', label: 'guest', max: 2 },
        fields: { guest: { type: 'text', label: 'Name' } },
      },
    ],
    ...more,
  });

const answer = (journey, key, inputs) => send(journey, 'answer-page', key, inputs);
const finishList = (journey) => play(journey, { type: 'finish-list', list: journey.wizard.steps[1] });
const withGuest = (wizard) => answer(answer(begin(wizard), 'you', { age: '30' }).journey, 'guests/a', { guest: 'Bo' });
const atReview = (wizard = club()) => finishList(withGuest(wizard).journey).journey;

function submit(journey, more) {
  const receipt = { reference: 'ABCDE-12345', now: new Date(), deliveries: [] };
  return play(journey, { type: 'submit', digest: digestOf(journey.route.answers), receipt, ...more });
}

test('an invalid page is kept as it was typed, and counts nowhere', () => {
  const { journey, outcome } = answer(begin(club()), 'you', { age: 'thirty' });
  assert.deepEqual([outcome.type, outcome.problems.get('age').code], ['invalid', 'invalid']);
  assert.deepEqual([journey.draft.unfinished.get('you').typed, journey.route.answers], [{ age: ['thirty'] }, {}]);
});

test('nothing can be done to a page that does not open yet', () => {
  const start = begin(club());
  const attempts = [answer(start, 'guests/a', { guest: 'Bo' }), finishList(start), submit(start)];
  for (const { journey, outcome } of attempts) assert.deepEqual([outcome.type, journey], ['out-of-order', start]);
});

test('a list takes entries up to its max, and is finished only with its min', () => {
  const two = answer(withGuest(club()).journey, 'guests/b', { guest: 'Cy' }).journey;
  assert.equal(answer(two, 'guests/c', { guest: 'Di' }).outcome.problems.get('').code, 'max');
  const remove = (journey, entry) =>
    play(journey, { type: 'remove-entry', list: two.wizard.steps[1], entry, writer: { tab: 'tab', at: 2 } }).journey;
  assert.deepEqual(finishList(remove(two, 'a')).journey.route.answers.guests, [{ guest: 'Cy' }]);
  assert.equal(finishList(remove(remove(two, 'a'), 'b')).outcome.problems.get('').code, 'min');
});

test('only the answers that the person saw are submitted', () => {
  assert.equal(submit(atReview(), { digest: digestOf({ age: 31 }) }).outcome.type, 'conflict');
  const { draft } = submit(atReview()).journey;
  assert.deepEqual(
    [draft.status, Object.fromEntries(draft.values)],
    ['completed', { age: 30, guests: [{ guest: 'Bo' }] }],
  );
});

test('an objection opens its step again only in strict order', () => {
  const objection = { problems: new Map([['age', { code: 'invalid', text: 'Too young' }]]) };
  const currentAfter = (order) => submit(atReview(club({ order })), { objection }).journey.route.current?.step.id;
  assert.deepEqual([currentAfter('free'), currentAfter('strict')], [undefined, 'you']);
});

test('starting again deletes an open draft, and nothing changes a submitted one', () => {
  assert.equal(play(atReview(), { type: 'start-again' }).journey, undefined);
  const sent = submit(atReview()).journey;
  for (const { journey, outcome } of [play(sent, { type: 'start-again' }), answer(sent, 'you', { age: '1' })])
    assert.deepEqual([outcome.type, journey], ['out-of-order', sent]);
});
