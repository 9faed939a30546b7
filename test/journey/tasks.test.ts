import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { position } from '../../src/wizard/navigation.ts';
import { progressAt } from '../../src/wizard/progress.ts';
import { tasksOf } from '../../src/wizard/tasks.ts';
import { begin, send } from '../support/journey.ts';

const ask = (id, field, step) => ({
  id,
  title: id,
  fields: { [id]: { type: 'number', label: id, ...field } },
  ...step,
});
const section = (id, ...steps) => ({ id, title: id, steps });
const tasks = (...steps) => defineWizard({ name: 'form', title: 'Form', order: 'tasks', steps });
const answering = (wizard, answers) =>
  Object.entries(answers).reduce(
    (journey, [id, text]) => send(journey, 'answer-page', id, { [id]: text }).journey,
    begin(wizard),
  );
const states = ({ wizard, route }) => tasksOf(wizard, route).map(({ section, state }) => `${section.id} ${state}`);

const READERS = {
  'a condition': ask('b', { when: 'a > 0 or true' }),
  'a structured condition': ask('b', {}, { when: { not: { field: 'a', equals: 0 } } }),
  'a condition in code': ask('b', { when: ({ a }) => a.toFixed() !== '0' }),
  'a limit': ask('b', { max: 'a' }),
  'a computed answer': ask('b', { value: 'a * 2' }),
  'computed options': ask('b', { type: 'radio', options: ({ a }) => [a] }),
  'a quotation': ask('b', { hint: 'You said {{a}}' }),
  'a note': { id: 'b', title: 'b', fields: { b: { type: 'note', text: 'Hm', when: 'a > 0' } } },
  'a handler that says so': { id: 'b', title: 'b', handler() {}, dependsOn: 'a' },
};

for (const [name, reader] of Object.entries(READERS)) {
  test(`a section waits for another that it reads in ${name}, and a third does not`, () => {
    const wizard = tasks(section('one', ask('a')), section('two', reader), section('three', ask('c')));
    assert.deepEqual(states(begin(wizard)), ['one open', 'two waiting', 'three open']);
    assert.deepEqual(states(answering(wizard, { c: '1', a: '1' })), ['one done', 'two open', 'three done']);
  });
}

test('waiting passes through a named condition', () => {
  const named = { id: 'named', fields: { big: { type: 'checkbox', label: 'Big', hidden: true, value: 'a > 5' } } };
  const wizard = tasks(section('one', ask('a')), named, section('two', ask('b', { when: 'big' })));
  assert.deepEqual(states(begin(wizard)), ['one open', 'two waiting']);
});

test('steps outside sections are passed in order, before and after them', () => {
  const wizard = tasks(ask('intro'), section('one', ask('a'), ask('b')), ask('between'), section('two', ask('c')));
  const where = (answers) => {
    const target = position(answering(wizard, answers));
    return target.step?.id ?? target;
  };
  assert.equal(where({ a: '1' }), 'intro');
  assert.deepEqual(answering(wizard, { intro: '1', b: '1', between: '1', c: '1' }).route.answers, { intro: 1 });
  assert.equal(where({ intro: '1' }), 'tasks');
  assert.equal(where({ intro: '1', a: '1', b: '1' }), 'between');
  assert.equal(where({ intro: '1', a: '1', b: '1', between: '1' }), 'tasks');
  assert.equal(where({ intro: '1', a: '1', b: '1', between: '1', c: '1' }), 'review');
});

test('an exit in a section ends that section, and holds up no other', () => {
  const exit = { id: 'sorry', title: 'Sorry', exit: true, when: 'b = 0' };
  const wizard = tasks(section('one', ask('a')), section('two', ask('b'), exit, ask('c')), section('three', ask('d')));
  const { route } = answering(wizard, { b: '0', d: '1' });
  assert.deepEqual(
    route.steps.map(({ step, done }) => `${step.id} ${done}`),
    ['a false', 'b true', 'sorry false', 'd true'],
  );
});

test('progress counts within the section, and takes in the steps that may yet apply', () => {
  const wizard = tasks(section('one', ask('a')), section('two', ask('b'), ask('c', {}, { when: 'b > 5' }), ask('d')));
  const progress = (answers, index) => progressAt(wizard, answering(wizard, answers).route, wizard.steps[index]);
  assert.deepEqual(progress({}, 1), { number: 1, total: 3 });
  assert.deepEqual(progress({ b: '9' }, 2), { number: 2, total: 3 });
  assert.deepEqual(progress({ b: '1' }, 3), { number: 2, total: 2 });
});
