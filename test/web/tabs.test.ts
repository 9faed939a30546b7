import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ADDRESS, CONTACT, NAME, pdf, startApp, TENANCY } from '../support/app.ts';
import { startPeople } from '../support/people.ts';

async function twoTabs(t, ...fillings) {
  const app = await startApp(t);
  const left = await app.visit(...fillings);
  const right = left.newTab();
  await right.open();
  return { app, left, right };
}

const autosave = async (tab, at, typed) => {
  const body = new URLSearchParams({ ...tab.page.inputs, ...typed, _action: 'autosave', _at: at });
  return (await tab.fetch(tab.page.url, { method: 'POST', body })).status;
};

for (const [button, kept] of [
  ['Keep my version', 'Augusta'],
  ['Keep the saved version', 'Ada'],
]) {
  test(`a step changed elsewhere answers 409 with both versions, and "${button}" does so`, async (t) => {
    const { app, left, right } = await twoTabs(t);
    await left.fill(NAME);
    const page = await right.fill({ ...NAME, firstname: 'Augusta' });
    assert.equal(page.status, 409);
    assert.match(page.html, /First name<\/th><td>Ada<\/td><td>Augusta</);
    assert.deepEqual(await app.answers(), NAME);
    assert.equal((await right.click(button)).status, 200);
    assert.equal((await app.answers()).firstname, kept);
  });
}

test('the same answers from another tab are no conflict', async (t) => {
  const { left, right } = await twoTabs(t);
  await left.fill(NAME);
  assert.equal((await right.fill(NAME)).path, '/membership/contact');
});

test('a file sent with a conflict waits for the choice', async (t) => {
  const app = await startApp(t, { wizards: TENANCY });
  const left = await app.visit({ fullname: 'Ada', age: 30 }, { shares: 'no' });
  const right = left.newTab();
  await right.open();
  await left.fill({ income: 2000, payslip: pdf('left.pdf') });
  assert.match((await right.fill({ income: 3000, payslip: pdf('right.pdf') })).html, /left.pdf<\/td><td>right.pdf/);
  await right.click('Keep my version');
  assert.deepEqual([(await app.answers()).payslip.filename, app.files().length], ['right.pdf', 2]);
});

test('a review page that is out of date is shown again, not submitted', async (t) => {
  const { app, left, right } = await twoTabs(t, NAME, CONTACT, ADDRESS);
  await right.open('name');
  await right.fill({ firstname: 'Augusta' });
  const page = await left.click('Submit');
  assert.equal(page.status, 409);
  assert.match(page.text, /Your answers were changed.*Augusta/);
  assert.match(await app.xml(), /status="draft"/);
  assert.equal((await left.click('Submit')).path, '/membership/done');
});

test('an autosave keeps the input, completes nothing, and does not stand in the way of its own submit', async (t) => {
  const { left, right } = await twoTabs(t);
  assert.equal(await autosave(left, 1, NAME), 204);
  const page = await right.open();
  assert.deepEqual([page.path, page.inputs.firstname], ['/membership/name', 'Ada']);
  assert.equal((await left.fill({ ...NAME, firstname: 'Augusta', _at: 2 })).path, '/membership/contact');
});

test('an autosave never overwrites a newer save, from its own tab or another', async (t) => {
  const { app, left, right } = await twoTabs(t);
  const late = left.newTab();
  assert.equal(await autosave(left, 5, { firstname: 'Ada' }), 204);
  assert.equal(await autosave(left, 4, { firstname: 'Ad' }), 409);
  assert.equal(await autosave(right, 6, { firstname: 'Eve' }), 409);
  await left.fill({ ...NAME, _at: 8 });
  const before = await app.xml();
  assert.equal(await autosave(late, 7, { firstname: 'Ada', lastname: 'Exa' }), 409);
  assert.equal(await autosave(right, 9, { firstname: 'Eve' }), 409);
  assert.equal(await app.xml(), before);
});

test('what another tab saved for later is not overwritten silently either', async (t) => {
  const app = await startApp(t);
  const left = await app.visit(NAME);
  const right = left.newTab();
  await right.open();
  await left.fill({ email: 'half@' }, 'Save and continue later');
  const page = await right.fill({}, 'Back');
  assert.deepEqual([page.status, page.text.includes('half@')], [409, true]);
  assert.equal((await right.click('Keep the saved version')).inputs.email, 'half@');
});

test('a tab submits the file that it shows, not one that waits in another', async (t) => {
  const app = await startPeople(t);
  const left = await app.visit({ name: 'Ada' });
  const right = left.newTab();
  await right.open();
  await left.fill({ scan: pdf('left.pdf') });
  await left.open('scan');
  assert.equal((await right.fill({ scan: pdf('right.pdf') })).status, 409);
  assert.equal((await left.fill()).path, '/people/review');
  assert.equal((await app.answers()).scan.filename, 'left.pdf');
  await right.click('Keep my version');
  assert.equal((await app.answers()).scan.filename, 'right.pdf');
});

test('an entry that was removed does not come back silently', async (t) => {
  const app = await startPeople(t);
  const left = await app.visit({ name: 'Ada', parent: true }, { kid: 'Bo' });
  const right = left.newTab();
  await right.click('Change');
  await left.click('Remove');
  assert.equal((await right.fill()).status, 409);
});
