import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { ADDRESS, CONTACT, NAME, noteWizard, startApp, TENANCY } from '../support/app.ts';

const short = (settings) =>
  defineWizard({
    name: 'short',
    title: 'Short',
    steps: ['a', 'b'].map((id) => ({ id, title: id.toUpperCase(), fields: { [id]: { type: 'text', label: id } } })),
    ...settings,
  });

test('a person goes from step to step, checks their answers and submits', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit();
  assert.equal(visitor.page.path, '/membership/name');
  assert.match(visitor.page.text, /Step 1 of 3/);
  assert.equal((await visitor.fill(NAME)).path, '/membership/contact');
  await visitor.fill(CONTACT);
  const review = await visitor.fill(ADDRESS);
  assert.match(review.text, /First name Ada .*Phone number Not answered .*Postcode EX1 1EX/);
  const done = await visitor.click('Submit');
  assert.equal(done.path, '/membership/done');
  assert.match(done.text, /Your reference [0-9A-Z]{5}-[0-9A-Z]{5}/);
  assert.match(await app.xml(), /status="completed"/);
});

test('the first save answers 303 and writes the file of the design', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit();
  const response = await visitor.fetch('name', {
    method: 'POST',
    body: new URLSearchParams({ _csrf: visitor.page.inputs._csrf, ...NAME }),
  });
  assert.equal(response.status, 303);
  assert.equal(response.headers.get('Location'), '/membership/contact');
  const xml = await app.xml();
  assert.match(
    xml,
    /<sequenceinfo format="1" wizard="membership" id="[\da-f-]{36}" status="draft" revision="1" created=/,
  );
  assert.ok(
    xml.includes(`
  <current>2</current>
  <sequence done="true">name</sequence>
  <sequence>contact</sequence>
  <sequence>address</sequence>
  <values>
    <value name="firstname">Ada</value>
    <value name="lastname">Example</value>
  </values>`),
  );
});

test('an invalid POST answers 422 with a summary, messages and all that was typed', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit(NAME);
  const page = await visitor.fill({ email: 'ada at "home"', phone: '020 7946 0000' });
  assert.equal(page.status, 422);
  assert.deepEqual(page.errors, ['Email address: Enter an email address like name@example.com']);
  assert.match(page.html, /href="#email".*id="email.error".*aria-describedby="email.error" aria-invalid="true"/s);
  assert.deepEqual([page.inputs.email, page.inputs.phone], ['ada at "home"', '020 7946 0000']);
  assert.deepEqual(await app.answers(), NAME);
  assert.equal((await visitor.open()).inputs.email, 'ada at "home"');
});

test('a later step redirects to the current one, and a POST to it saves nothing', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit(NAME);
  const before = await app.xml();
  for (const path of ['address', 'review', 'done', '_/answers'])
    assert.equal((await visitor.open(path)).path, '/membership/contact');
  for (const path of ['address', 'review']) {
    const response = await visitor.fetch(path, {
      method: 'POST',
      body: new URLSearchParams({ _csrf: visitor.page.inputs._csrf, ...ADDRESS }),
    });
    assert.deepEqual([response.status, response.headers.get('Location')], [303, '/membership/contact']);
  }
  assert.equal(await app.xml(), before);
});

test("after the browser's Back button, the step that drew the form is updated", async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit();
  const history = visitor.newTab();
  await visitor.fill(NAME);
  await visitor.fill(CONTACT);
  assert.equal((await history.fill({ ...NAME, firstname: 'Augusta' })).path, '/membership/contact');
  assert.deepEqual(await app.answers(), { ...NAME, ...CONTACT, firstname: 'Augusta' });
});

test('refreshing after a save, or sending the same POST again, changes nothing', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit();
  const again = visitor.newTab();
  await visitor.fill(NAME);
  const before = await app.xml();
  await visitor.open(visitor.page.url);
  assert.equal((await again.fill(NAME)).path, '/membership/contact');
  assert.equal(await app.xml(), before);
});

test('Back keeps half a page for later, and the step is not done', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit(NAME);
  assert.equal((await visitor.fill(CONTACT, 'Back')).path, '/membership/name');
  const page = await visitor.open('address');
  assert.deepEqual([page.path, page.inputs.email, page.errors], ['/membership/contact', CONTACT.email, []]);
});

test('a change that was begun and left does not count, and the review page says so', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit(NAME, CONTACT, ADDRESS);
  await visitor.open('contact');
  await visitor.fill({ email: 'other@example.com' }, 'Back');
  assert.match((await visitor.open('review')).text, /did not press Continue.* ada@example.com/);
  assert.match((await visitor.open('contact')).text, /These changes count once you press Continue/);
});

test('Back skips a step that does not apply', async (t) => {
  const visitor = await (await startApp(t, { wizards: TENANCY })).visit({ fullname: 'Ada', age: 30 }, { shares: 'no' });
  assert.equal(visitor.page.path, '/tenancy/income');
  assert.equal((await visitor.click('Back')).path, '/tenancy/household');
});

test('a Change link returns to the review page', async (t) => {
  const visitor = await (await startApp(t)).visit(NAME, CONTACT, ADDRESS);
  assert.equal((await visitor.click('Change What is your name?')).inputs.firstname, 'Ada');
  assert.equal((await visitor.fill({ firstname: '' })).status, 422);
  const review = await visitor.fill({ firstname: 'Augusta' });
  assert.equal(review.path, '/membership/review');
  assert.match(review.text, /Augusta/);
});

test('two different steps sent at the same moment are both saved', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit(NAME);
  const other = visitor.newTab();
  await other.open('name');
  await Promise.all([visitor.fill(CONTACT), other.fill({ firstname: 'Augusta' })]);
  assert.deepEqual(await app.answers(), { ...NAME, ...CONTACT, firstname: 'Augusta' });
});

test('with strict order only the current step opens', async (t) => {
  const visitor = await (await startApp(t, { wizards: [short({ order: 'strict' })] })).visit({ a: '1' });
  assert.doesNotMatch(visitor.page.text, /Back/);
  assert.equal((await visitor.open('a')).path, '/short/b');
  assert.doesNotMatch((await visitor.fill({ b: '2' })).text, /Change|Back/);
  assert.equal((await visitor.open('b')).path, '/short/review');
});

test('without a review page the last step submits', async (t) => {
  const visitor = await (
    await startApp(t, { wizards: [short({ review: false, done: { title: 'Thank you, {{a}}' } })] })
  ).visit({ a: 'Ada' });
  assert.equal((await visitor.open('review')).path, '/short/b');
  assert.equal((await visitor.fill({ b: '2' }, 'Submit')).title, 'Thank you, Ada');
});

test('a completed form cannot be changed, and starting again leaves it stored', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit(NAME);
  const old = visitor.newTab();
  for (const filling of [CONTACT, ADDRESS, {}]) await visitor.fill(filling);
  const [id, before] = [await app.latest(), await app.xml()];
  assert.equal((await old.fill({ email: 'other@example.com' })).path, '/membership/done');
  await visitor.click('Start again');
  assert.equal((await visitor.click('Start a new form')).inputs.firstname, '');
  assert.equal(await app.xml(id), before);
});

test('starting again asks first, and then deletes an open draft', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit(NAME);
  assert.match((await visitor.click('Start again')).text, /will be deleted/);
  assert.equal(app.files().length, 1);
  const page = await visitor.click('Delete my answers');
  assert.deepEqual([page.path, page.inputs.firstname, app.files()], ['/membership/name', '', []]);
});

test('what was submitted can be viewed and downloaded, exactly as typed', async (t) => {
  const typed = 'AT&T; &amp; ]]> <b>"x"</b> 👩‍👩‍👧 {{firstname}}';
  const app = await startApp(t);
  const visitor = await app.visit({ ...NAME, lastname: typed }, CONTACT, {
    ...ADDRESS,
    notes: 'one\r\n  two\x00\x0cthree\x1b ',
  });
  assert.ok(visitor.page.text.includes(typed));
  assert.doesNotMatch(visitor.page.html, /<b>/);
  assert.equal((await visitor.open('address')).inputs.notes, 'one\n  two\nthree');
  await visitor.open('review');
  await visitor.fill();
  assert.ok((await visitor.click('View or print')).text.includes(typed));
  const copy = await visitor.fetch('_/answers?download');
  assert.match(copy.headers.get('Content-Disposition'), /^attachment/);
  assert.ok((await copy.text()).includes(`Last name: ${typed}`));
});

test('without a review page, a button that can submit never says Continue', async (t) => {
  const steps = [
    { id: 'a', title: 'A', fields: { finished: { type: 'checkbox', label: 'That is all', optional: true } } },
    { id: 'b', title: 'B', when: { field: 'finished', answered: false } },
  ];
  const visitor = await (await startApp(t, { wizards: [noteWizard({ steps })] })).visit();
  assert.equal((await visitor.fill({ finished: true }, 'Submit')).path, '/note/done');
});

test('Back after Change returns to the review page, or to the changed step if that opened another', async (t) => {
  const app = await startApp(t, { wizards: TENANCY });
  const visitor = await app.visit({ fullname: 'Ada', age: 30 }, { shares: 'no' }, { income: 3000 }, { truthful: true });
  for (const step of ['About you', 'Your income']) {
    await visitor.click(`Change ${step}`);
    assert.equal((await visitor.click('Back')).path, '/tenancy/review');
  }
  await visitor.click('Change Your income');
  assert.equal((await visitor.fill({ income: 1000 })).path, '/tenancy/guarantor');
  assert.equal((await visitor.click('Back')).path, '/tenancy/income');
  assert.equal((await visitor.fill({ income: 3000 })).path, '/tenancy/review');
});

const afterIntro = (fields, more) =>
  short({
    steps: [
      { id: 'intro', title: 'Intro' },
      { id: 'page', title: 'Page', fields },
    ],
    ...more,
  });

for (const [name, field, cleared, more] of [
  ['a ticked default', { type: 'checkbox', default: true }, false],
  ['a default text', { type: 'text', default: 'Leeds' }, ''],
  ['a prefilled text', { type: 'text' }, '', { prefill: () => ({ x: 'Leeds' }) }],
]) {
  test(`${name} that was cleared stays so after Back`, async (t) => {
    const wizard = afterIntro({ x: { label: 'X', optional: true, ...field } }, more);
    const visitor = await (await startApp(t, { wizards: [wizard] })).visit({});
    assert.ok(visitor.page.inputs.x);
    await visitor.fill({ x: cleared }, 'Back');
    assert.ok(!(await visitor.fill()).inputs.x);
  });
}

test('the default of a conditional field does not return once it was cleared', async (t) => {
  const wizard = afterIntro({
    more: { type: 'checkbox', label: 'More' },
    town: { type: 'text', label: 'Town', optional: true, default: 'Leeds', when: { field: 'more', equals: true } },
  });
  const visitor = await (await startApp(t, { wizards: [wizard] })).visit({}, { more: true, town: '' });
  assert.equal((await visitor.open('page')).inputs.town, '');
});

test('an optional radio has a choice that clears it, and a required one has none', async (t) => {
  const radio = { type: 'radio', label: 'Size', options: ['S', 'L'] };
  const app = await startApp(t, { wizards: [afterIntro({ hat: { ...radio, optional: true }, shoe: radio })] });
  const visitor = await app.visit({}, { hat: 'S', shoe: 'L' });
  const { html } = await visitor.open('page');
  assert.deepEqual(html.match(/type="radio"[^>]* value=""/g), ['type="radio" id="hat.none" name="hat" value=""']);
  await visitor.fill({ hat: '' });
  assert.deepEqual(await app.answers(), { shoe: 'L' });
});

test('a wrong file in a field that does not apply is no error', async (t) => {
  const wizard = afterIntro({
    has: { type: 'checkbox', label: 'I have proof', optional: true },
    proof: { type: 'file', label: 'Proof', accept: ['pdf'], when: { field: 'has', equals: true } },
  });
  const visitor = await (await startApp(t, { wizards: [wizard] })).visit({});
  const proof = new File(['plain words'], 'proof.txt');
  assert.equal((await visitor.fill({ has: true, proof })).status, 422);
  assert.equal((await visitor.fill({ has: false, proof })).path, '/short/review');
});

test("a visitor opens a step by name when the wizard's address has a query", async (t) => {
  const app = await startApp(t, { wizards: [short()] });
  const visitor = new Visitor(`${app.url}?x=1`);
  await visitor.open();
  await visitor.fill({ a: '1' });
  assert.equal((await visitor.open('b')).title, 'B');
});

for (const how of ['purge', 'archive']) {
  test(`without cookies, the first page sent again after a ${how} does not bring the id back`, async (t) => {
    const app = await startApp(t, { tracking: 'url' });
    const visitor = await app.visit();
    const again = visitor.newTab();
    await visitor.fill(NAME);
    const id = await app.latest();
    await (how === 'purge' ? app.drafts.purge(id) : app.drafts.archive(id));
    const page = await again.fill({ ...NAME, firstname: 'Augusta' });
    assert.deepEqual([page.status, page.text.includes('Augusta')], [410, true]);
    await again.click('Start a new form');
    await again.fill(NAME);
    assert.notEqual(await app.latest(), id);
  });
}
