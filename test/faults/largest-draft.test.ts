import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { startApp } from '../support/app.ts';

const three = (value) => ({ f0: value, f1: value, f2: value });

test('a draft cannot grow past the largest document', async (t) => {
  const steps = ['a', 'b', 'c'].map((id) => ({
    id,
    title: id,
    repeat: { name: id, label: id },
    fields: three({ type: 'text', label: 'F' }),
  }));
  const app = await startApp(t, { wizards: [defineWizard({ name: 'form', title: 'Form', steps })] });
  const visitor = await app.visit();
  let { page } = visitor;
  for (let entry = 0; entry < 10 && page.status !== 413; entry += 1) {
    await visitor.open(`a?entry=${entry}`);
    page = await visitor.fill(three('&'.repeat(100_000)));
  }
  assert.match(page.text, /too large to save/);
  assert.equal(page.inputs.f2.length, 100_000);
  assert.equal((await app.drafts.list()).items[0].status, 'draft');
});
