import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { startApp } from '../support/app.ts';

const text = (label, more) => ({ type: 'text', label, ...more });
const step = (id, fields, more) => ({ id, title: id, fields, ...more });
const NAME = step('name', { name: text('Name') });
const PET = step('pet', { pet: { type: 'radio', label: 'Pet', options: ['Cat', 'Newt'] }, age: text('Age') });
const TOWN = step('town', { town: text('Town') });

/** Someone fills in pages of one definition; then the server restarts with another. */
async function change(t, before, fillings, after) {
  const wizards = (steps) => [defineWizard({ name: 'form', title: 'Form', steps })];
  const first = await startApp(t, { wizards: wizards(before) });
  const visitor = await first.visit(...fillings);
  await first.close();
  return { visitor, app: await startApp(t, { wizards: wizards(after), dataDir: first.dataDir, port: first.port }) };
}

const FILLED = [{ name: 'Ada' }, { pet: 'Newt', age: 'three' }, { town: 'Ely' }];

test('only an added step is asked, whatever was removed or reordered', async (t) => {
  const { app, visitor } = await change(t, [NAME, PET, TOWN], FILLED, [TOWN, step('new', { job: text('Job') }), NAME]);
  assert.equal((await visitor.open('pet')).path, '/form/new');
  assert.equal((await visitor.fill({ job: 'Poet' })).path, '/form/review');
  assert.deepEqual(await app.answers(), { name: 'Ada', town: 'Ely', job: 'Poet' });
  assert.match(await app.xml(), /Newt/);
});

test('only a question whose type or options changed is asked again', async (t) => {
  const stricter = step('pet', {
    pet: { type: 'radio', label: 'Pet', options: ['Cat'] },
    age: { type: 'number', label: 'Age' },
  });
  const { visitor } = await change(t, [NAME, PET, TOWN], FILLED, [NAME, stricter, TOWN]);
  const page = await visitor.open();
  assert.deepEqual([page.path, page.errors.length, page.inputs.age], ['/form/pet', 2, 'three']);
  assert.equal((await visitor.fill({ pet: 'Cat', age: 3 })).path, '/form/review');
});

test('renamed fields, steps and lists keep their answers and their unfinished input', async (t) => {
  const kids = (list, field, was) =>
    step('kids', { [field]: text('Kid', { was: was && 'kid' }) }, { repeat: { name: list, label: 'kid', was } });
  const { app, visitor } = await change(
    t,
    [NAME, kids('kids', 'kid'), step('last', { town: text('Town'), zip: text('Zip') })],
    [{ name: 'Ada' }, { kid: 'Bo' }, {}, { town: 'Ely' }],
    [
      step('who', { fullname: text('Name', { was: 'name' }) }, { was: 'name' }),
      kids('children', 'child', 'kids'),
      step('last', { city: text('City', { was: 'town' }) }),
    ],
  );
  assert.equal((await visitor.open()).inputs.city, 'Ely');
  await visitor.fill();
  assert.deepEqual(await app.answers(), { fullname: 'Ada', children: [{ child: 'Bo' }], city: 'Ely' });
});

test('a completed form stays as it was submitted', async (t) => {
  const { app, visitor } = await change(
    t,
    [NAME, PET, TOWN],
    [...FILLED, {}],
    [step('name', { name: { type: 'number', label: 'No.' }, more: text('More') })],
  );
  assert.equal((await visitor.open()).path, '/form/done');
  assert.match((await visitor.open('_/answers')).text, /Ada.*Newt.*three.*Ely/);
  assert.deepEqual(await app.answers(), Object.assign({}, ...FILLED));
});
