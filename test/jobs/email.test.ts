import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { eventually, idOf, pdf, startApp } from '../support/app.ts';
import { answer, linksIn, PUBLIC, startMailServer } from '../support/mail.ts';
import { PASSWORD } from '../support/people.ts';
import { violationsIn } from '../support/xsd.ts';
import { DAY, delivered, setClock, startReceiver } from './support.ts';

const [OFFICE, ADA] = ['office@example.org', 'ada@example.com'];
const TO_OFFICE = { to: OFFICE, replyTo: '{{email}}', subject: 'From {{name}}', include: ['answers', 'uploads'] };
const TO_APPLICANT = {
  to: '{{email}}',
  subject: { en: 'Thanks', de: 'Danke' },
  text: 'It is **{{reference}}**, {{name}}.',
};
const optional = (type, label, more) => ({ type, label, optional: true, ...more });
const FIELDS = {
  name: optional('textarea', { en: 'Name', de: 'Nachname' }),
  email: optional('text', 'Address'),
  iban: optional('text', 'IBAN', { sensitive: true }),
  files: optional('file', 'Files', { multiple: true }),
  passport: optional('file', 'Passport', { sensitive: true }),
  score: { type: 'number', label: 'Score', hidden: true, value: 4711 },
};

const wizardWith = (email, more) =>
  defineWizard({
    name: 'apply',
    title: 'Apply',
    review: false,
    markdown: true,
    steps: [{ id: 'about', title: 'About you', fields: FIELDS }],
    email,
    ...more,
  });

async function start(t, email = [TO_OFFICE, TO_APPLICANT], { mail, wizard, ...options } = {}) {
  const smtp = await startMailServer(t);
  const settings = {
    mail: { ...smtp.mail, ...mail },
    publicUrl: PUBLIC,
    delivery: { retryAfter: ['30ms'] },
    ...options,
  };
  // With an https address the cookie is Secure, which a Visitor does not mind.
  const app = await startApp(t, { wizards: wizardWith(email, wizard), ...settings });
  const restart = async (changed, more) => {
    await app.close();
    return startApp(t, { ...settings, wizards: wizardWith(changed), dataDir: app.dataDir, ...more });
  };
  return { app, smtp, restart };
}

const submit = (app, answers) => app.start({ name: 'Ada', email: ADA, ...answers });
const deliveriesOf = async (app, id) => (await app.drafts.get(id)).deliveries;

test('the office gets answers and files, and the applicant a message in their language', async (t) => {
  const { app, smtp } = await start(t);
  const visitor = new Visitor(app.url);
  await visitor.open('?lang=de');
  await visitor.fill({ name: 'Zoë <b>*x*</b>', email: ADA, files: pdf('Übersicht.pdf', 'figures') });
  const { reference } = await app.drafts.get(idOf(visitor));

  const office = await smtp.to(OFFICE);
  assert.deepEqual([office.subject, office.replyTo[0].address], ['From Zoë <b>*x*</b>', ADA]);
  assert.match(office.text, /About you\n {2}Name: Zoë <b>\*x\*<\/b>\n/);
  assert.match(office.html, /Zoë &lt;b&gt;\*x\*&lt;\/b&gt;/);
  const files = office.attachments.map(({ filename, content }) => [filename, String(Buffer.from(content))]);
  assert.deepEqual(files, [['Übersicht.pdf', '%PDF-1.7\nfigures']]);

  const applicant = await smtp.to(ADA);
  assert.deepEqual([applicant.subject, applicant.attachments], ['Danke', []]);
  assert.ok(applicant.text.startsWith(`It is ${reference}, Zoë <b>*x*</b>.\n\nGesendet am`));
  assert.ok(applicant.html.includes(`<strong>${reference}</strong>, Zoë &lt;b&gt;*x*&lt;/b&gt;.`));
  await delivered(app);
  assert.match(await app.xml(), /format="2"/);
  assert.deepEqual(await violationsIn([await app.xml()]), []);
});

test('sensitive answers go only where they are named, and hidden ones never to the applicant', async (t) => {
  const include = ['answers', 'uploads'];
  const { app, smtp } = await start(t, [
    { to: OFFICE, include },
    { to: 'bank@example.org', include: [...include, 'iban', 'passport'] },
    { to: 'quote@example.org', text: '{{iban}}' },
    { to: '{{email}}', subject: 'Score {{score}}', text: '{{score}}', include },
  ]);
  await submit(app, { iban: 'DE89SECRET', passport: pdf('passport.pdf') });
  for (const [address, expected] of [
    [OFFICE, ['Score']],
    ['bank@example.org', ['DE89SECRET', 'passport.pdf', 'Score']],
    ['quote@example.org', ['DE89SECRET']],
    [ADA, []],
  ]) {
    const { subject, text, html, attachments } = await smtp.to(address);
    const all = [subject, text, html].join().replaceAll('4711', 'Score!');
    const found = ['DE89SECRET', 'passport.pdf', 'Score!'].filter((secret) => all.includes(secret));
    assert.deepEqual(
      found.map((secret) => secret.replace('!', '')),
      expected,
      address,
    );
    assert.equal(attachments.length, expected.includes('passport.pdf') ? 1 : 0);
  }
});

test('the same holds inside a repeat', async (t) => {
  const fields = { who: optional('text', 'Who'), iban: FIELDS.iban, score: FIELDS.score };
  const steps = [
    { id: 'people', title: 'People', repeat: { name: 'people', label: 'person' }, fields },
    { id: 'about', title: 'About you', fields: { email: FIELDS.email } },
  ];
  const email = [
    { to: '{{email}}', text: '{{people}}', include: 'answers' },
    { to: OFFICE, include: ['answers', 'people.iban'] },
  ];
  const { app, smtp } = await start(t, email, { wizard: { steps } });
  const visitor = await app.visit({ who: 'Grace', iban: 'DE89SECRET' });
  await visitor.click('Continue');
  await visitor.fill({ email: ADA });
  assert.match((await smtp.to(OFFICE)).text, /Grace.*DE89SECRET.*4711/s);
  assert.match((await smtp.to(ADA)).text, /Who: Grace/);
  assert.doesNotMatch((await smtp.to(ADA)).text, /DE89SECRET|4711/);
});

test('a condition, a blank address and a playback copy each send nothing', async (t) => {
  const { app, smtp } = await start(t, [
    { to: [OFFICE, 'Desk <desk@example.org>'], when: 'name = "Ada"' },
    TO_APPLICANT,
  ]);
  const id = await submit(app, { name: 'Bob', email: '' });
  assert.match(await app.xml(id), /format="1"/);

  const open = await app.visit();
  await open.fill({ name: 'Ada', email: ADA }, 'Save and continue later');
  const copy = new Visitor(app.url);
  await copy.startFrom(app, (await app.drafts.download(idOf(open))).content);
  assert.equal((await copy.fill()).path, '/apply/done');
  assert.deepEqual(await deliveriesOf(app, idOf(copy)), []);

  await submit(app);
  await delivered(app);
  assert.deepEqual(smtp.recipients(), [ADA, 'desk@example.org', OFFICE]);
});

test('no answer adds a recipient or a header', async (t) => {
  const { app, smtp } = await start(t, [TO_OFFICE, { to: '{{name}}' }]);
  const typed = [
    'a@example.com, b@example.com',
    'a@example.com\nBcc: b@example.com',
    'Ada <a@example.com>',
    'group: a@example.com;',
    '"a@example.com"@example.com',
    '=?utf-8?B?ZXZpbA==?=',
  ];
  for (const name of typed) {
    const id = await submit(app, { name, email: name });
    await delivered(app);
    assert.match((await deliveriesOf(app, id))[1].error, /not one e-mail address/);
    const { subject, replyTo, bcc } = smtp.messages.at(-1);
    assert.deepEqual([subject, replyTo, bcc], [`From ${name.replace('\n', ' ')}`, undefined, undefined]);
  }
  assert.deepEqual(
    smtp.recipients(),
    typed.map(() => OFFICE),
  );
});

test('an address has no direction marks, even on a page that reads from the right', async (t) => {
  const { app, smtp } = await start(t, [{ ...TO_APPLICANT, subject: '{{email}}', replyTo: '{{email}}' }], {
    wizard: { languages: ['ar'] },
  });
  await submit(app);
  const { to, replyTo, subject, html } = await smtp.to(ADA);
  assert.deepEqual([to[0].address, replyTo[0].address, subject], [ADA, ADA, ADA]);
  assert.match(html, /dir="rtl"/);
});

test('mail to typed addresses is limited by recipient and by client, and an admin can let it through', async (t) => {
  const { app, smtp } = await start(t, undefined, { mail: { perHour: { client: 4, recipient: 2 } } });
  const ids = [];
  for (const email of [ADA, 'A.da+1@example.com', 'ada+2@EXAMPLE.com', 'bob@example.com', 'eve@example.com']) {
    ids.push(await submit(app, { email }));
    await delivered(app);
  }
  assert.deepEqual(smtp.recipients(), ['A.da+1@example.com', ADA, 'bob@example.com', ...ids.map(() => OFFICE)]);
  assert.match((await deliveriesOf(app, ids[2]))[1].error, /went to this address/);
  assert.match((await deliveriesOf(app, ids[4]))[1].error, /came from this client/);
  await app.drafts.retry(ids[2]);
  await app.drafts.retry(ids[4]);
  await eventually(() => smtp.messages.length === 10);
});

test('an address that the definition spells out is the office, with no limit', async (t) => {
  const fields = {
    desk: { type: 'select', label: 'Desk', options: [OFFICE] },
    boss: { type: 'text', label: 'Boss', hidden: true, value: 'if(answered(desk), "boss@example.org", "")' },
  };
  const { app, smtp } = await start(t, [{ to: ['{{desk}}', '{{boss}}'] }], {
    wizard: { steps: [{ id: 'desk', title: 'Desk', fields }] },
    mail: { perHour: { client: 1, recipient: 1 } },
  });
  for (let count = 0; count < 2; count += 1) await app.start({ desk: OFFICE });
  await delivered(app);
  assert.deepEqual(smtp.recipients(), ['boss@example.org', 'boss@example.org', OFFICE, OFFICE]);
});

test('each message is retried on its own, with one Message-ID', async (t) => {
  const { app, smtp } = await start(t);
  const objections = [answer(451, 'Try later'), answer(451, 'Try later')];
  smtp.onMessage = ({ recipients }) => recipients.includes(ADA) && objections.pop();
  await submit(app);
  await delivered(app);
  assert.deepEqual(smtp.recipients(), [ADA, OFFICE]);
  assert.equal(smtp.offered.length, 4);
  assert.equal(new Set(smtp.offered.map(({ messageId }) => messageId)).size, 2);
});

test('a refusal ends the retries, is shown, keeps the address out of the log, and lets the sweep go on', async (t) => {
  const { app, smtp } = await start(t, undefined, { admin: { password: PASSWORD } });
  smtp.onRecipient = (address) => address === ADA && answer(550, `5.1.1 <${ADA}>: no such user`);
  const id = await submit(app);
  await delivered(app);
  const admin = await signIn(app);
  assert.match((await admin.open(`drafts/${id}`)).text, /1 attempt\s+Refused for good: .*550 5\.1\.1/);
  assert.equal((await app.drafts.list()).items[0].refused, true);
  assert.match(app.logs.join(), /550/);
  assert.doesNotMatch(app.logs.join(), /ada@/);
  app.age(id, 91);
  assert.equal((await app.drafts.sweep({ dryRun: true })).archived, 1);

  smtp.onRecipient = () => {};
  await admin.click('Retry delivery');
  await smtp.to(ADA);
});

test('a wrong password is no refusal: the mail goes once it is mended', async (t) => {
  let password = 'other';
  const onAuth = (given, _session, done) => done(given.password === password ? null : answer(535, 'No'), { user: 1 });
  const smtp = await startMailServer(t, { authOptional: false, onAuth });
  const mail = { ...smtp.mail, smtp: smtp.mail.smtp.replace('//', '//club:hunter2@') };
  const app = await startApp(t, { wizards: wizardWith([TO_OFFICE]), mail, delivery: { retryAfter: ['30ms'] } });
  await submit(app);
  await eventually(() => /did not accept the sign-in/.test(app.logs.join()));
  password = 'hunter2';
  await smtp.to(OFFICE);
  assert.doesNotMatch(app.logs.join(), /hunter2/);
});

async function signIn(app) {
  const admin = new Visitor(`${app.origin}/admin`);
  await admin.open();
  await admin.fill({ password: PASSWORD });
  return admin;
}

test('with nothing set up the form runs, the console shows the mail, and it goes after set-up', async (t) => {
  const wizards = wizardWith([{ ...TO_OFFICE, include: ['answers', 'iban'] }, TO_APPLICANT]);
  const app = await startApp(t, { wizards, admin: { password: PASSWORD } });
  const id = await submit(app, { iban: 'DE89SECRET' });
  assert.deepEqual(
    app.logs.map((line) => line.split('.')[0]),
    ['The mail of apply will wait'],
  );
  const admin = await signIn(app);
  assert.match((await admin.open(`drafts/${id}`)).text, /0 attempts\s+Waiting for set-up: No mail server/);
  const { text } = await admin.click('Show the messages');
  assert.match(text, /From Ada.*office@example.org.*IBAN: ••••••.*Thanks.*ada@example.com/s);
  app.age(id, 91);
  assert.equal((await app.drafts.sweep()).archived, 0);
  await app.close();

  const smtp = await startMailServer(t);
  await delivered(await startApp(t, { wizards, dataDir: app.dataDir, mail: smtp.mail }));
  assert.deepEqual(smtp.recipients(), [ADA, OFFICE]);
});

test('files past the size become links, which wait for publicUrl, outlive archiving, and expire', async (t) => {
  const first = await start(t, undefined, { mail: { attachUpTo: '1KB' }, publicUrl: undefined });
  const { smtp } = first;
  const id = await submit(first.app, { files: [pdf('large.pdf', 'x'.repeat(2000)), pdf('small.pdf')] });
  await smtp.to(ADA);
  assert.match((await deliveriesOf(first.app, id))[0].error, /publicUrl/);

  const app = await first.restart([TO_OFFICE, TO_APPLICANT], { publicUrl: PUBLIC });
  const { attachments, text } = await smtp.to(OFFICE);
  assert.deepEqual(
    attachments.map(({ filename }) => filename),
    ['small.pdf'],
  );
  const [link] = linksIn(text, app);
  await delivered(app);
  await app.drafts.archive(id);
  const response = await fetch(link);
  assert.match(response.headers.get('Content-Disposition'), /attachment; filename="?large.pdf/);
  assert.equal((await response.text()).length, 2009);

  const [, small] = (await app.drafts.get(id)).uploads;
  const forgeries = [
    link.slice(0, -1),
    link.replace(/_(\d{13})_/, '_9$1_'),
    link.replace(/_[\da-f-]{36}_/, `_${small.id}_`),
  ];
  for (const forged of forgeries) assert.equal((await fetch(forged)).status, 410);
  setClock(t, Date.now() + 7 * DAY + 1000);
  assert.equal((await fetch(link)).status, 410);
});

test('a webhook can take its address from the environment, and link to uploads', async (t) => {
  const wizards = wizardWith([], { webhook: { urlEnv: 'APPLY_HOOK', uploads: true } });
  await assert.rejects(startApp(t, { wizards }), /needs a full http or https address in APPLY_HOOK/);
  const receiver = await startReceiver(t);
  process.env.APPLY_HOOK = receiver.url;
  const app = await startApp(t, { wizards, publicUrl: PUBLIC, delivery: { linksExpireAfter: '1h' } });
  const id = await submit(app, { files: pdf('plan.pdf') });
  await delivered(app);
  const [{ url, expires }] = receiver.calls[0].payload.data.answers.files;
  assert.equal(Math.round((Date.parse(expires) - Date.now()) / 60_000), 60);
  const [link] = linksIn(url, app);
  assert.equal(await (await fetch(link)).text(), '%PDF-1.7\nplan.pdf');
  await app.drafts.purge(id);
  assert.equal((await fetch(link)).status, 410);
});

test('a condition that throws for one waiting draft holds up no other', async (t) => {
  const { app, smtp, restart } = await start(t, [TO_OFFICE], { mail: { smtp: undefined } });
  const names = ['Ada', 'Bob', 'Cy', 'Di'];
  for (const name of names) await submit(app, { name });
  const when = ({ name }) => name === 'Cy' || assert.fail(name);
  const later = await restart([{ ...TO_OFFICE, text: 'Edited', when }], { mail: smtp.mail });
  assert.equal((await smtp.to(OFFICE)).subject, 'From Cy');
  await eventually(() => later.logs.filter((line) => /could not be started/.test(line)).length === 3);
});

const [A, B, C] = [
  { to: OFFICE, subject: 'A', text: 'a' },
  { to: OFFICE, subject: 'B', text: 'b' },
  { to: '{{email}}', subject: 'C', text: 'c' },
];
for (const [change, edited, expected] of [
  ['is reordered', [C, B, A], [`B ${OFFICE}`, `C ${ADA}`]],
  ['gains a message', [{ to: 'new@example.org' }, A, B, C], [`B ${OFFICE}`, `C ${ADA}`]],
  [
    'is reordered and reworded',
    [
      { ...C, subject: 'C2', text: '2' },
      { ...B, subject: 'B2' },
      { ...A, text: '2' },
    ],
    [`B2 ${OFFICE}`, `C2 ${ADA}`],
  ],
  ['has an address corrected', [A, { ...B, to: 'desk@example.org' }, C], ['B desk@example.org', `C ${ADA}`]],
  ['loses a message', [A, C], [`C ${ADA}`]],
  ['gains one whose condition fails', [A, { to: OFFICE, when: 'name = "Bob"' }, C], [`C ${ADA}`]],
  ['is removed', undefined, []],
]) {
  test(`when the list ${change}, nothing is sent twice or to the wrong person`, async (t) => {
    const { app, smtp, restart } = await start(t, [A, B, C]);
    smtp.onMessage = ({ subject }) => subject !== 'A' && answer(451, 'Try later');
    const id = await submit(app);
    await eventually(async () => (await deliveriesOf(app, id))[0].delivered);
    await app.close();
    smtp.onMessage = () => {};
    await delivered(await restart(edited));
    const sent = smtp.messages.map(({ subject, recipients }) => `${subject} ${recipients}`);
    assert.deepEqual(sent.sort(), [`A ${OFFICE}`, ...expected]);
  });
}
