// A step id or a field name that a release allowed stays allowed, whatever pages and words come later.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { startApp } from '../support/app.ts';

test('a step may be called what a built-in page is called', async (t) => {
  const ids = ['tasks', 'api', 'drafts', 'delete', 'deleted', 'uploads', 'onward', 'look', 'closed', '2', 'a_b-c'];
  const steps = ids.map((id, index) => ({ id, title: id, fields: { [`f${index}`]: { type: 'text', label: 'F' } } }));
  const app = await startApp(t, { wizards: [defineWizard({ name: 'form', title: 'Form', steps })] });
  const visitor = await app.visit();
  for (const [index, id] of ids.entries()) {
    assert.deepEqual([visitor.page.path, visitor.page.title], [`/form/${id}`, id]);
    await visitor.fill({ [`f${index}`]: id });
  }
  assert.equal((await visitor.fill()).path, '/form/done');
  assert.deepEqual(Object.values(await app.answers()), ids);
});

test('a field may be called what a word of expressions, quotes or definitions is called', async (t) => {
  const names = ['reference', 'user', 'today', 'and', 'not', 'in', 'if', 'sum', 'true', 'days', 'note', 'a-1'];
  const fields = Object.fromEntries(names.map((name) => [name, { type: 'text', label: name }]));
  const answers = Object.fromEntries(names.map((name) => [name, `my ${name}`]));
  const quotes = names.map((name) => `{{${name}}}`).join(', ');
  const steps = [
    { id: 'ask', title: 'Ask', fields },
    { id: 'tell', title: quotes, when: { all: names.map((name) => ({ field: name, equals: answers[name] })) } },
  ];
  const done = { title: '{{reference}}' };
  const app = await startApp(t, { wizards: [defineWizard({ name: 'form', title: 'Form', steps, done })] });
  const visitor = await app.visit(answers);
  assert.equal(visitor.page.title, Object.values(answers).join(', '));
  await visitor.fill();
  assert.equal((await visitor.fill()).title, 'my reference');
  assert.deepEqual(await app.answers(), answers);
});
