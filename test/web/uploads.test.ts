import assert from 'node:assert/strict';
import { request } from 'node:http';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { down, eventually, filesUnder, noteWizard, pdf, startApp, TENANCY } from '../support/app.ts';
import { branded, compound, noise, office, tiff } from '../support/files.ts';

async function atIncome(t) {
  const app = await startApp(t, { wizards: TENANCY });
  const visitor = await app.visit({ fullname: 'Ada', age: 30 }, { shares: 'no' });
  return { app, visitor, uploads: () => app.files().filter((path) => path.includes('uploads')) };
}

const papers = (field) =>
  defineWizard({
    name: 'papers',
    title: 'Papers',
    steps: [{ id: 'files', title: 'Files', fields: { files: { type: 'file', label: 'Files', ...field } } }],
  });

const hrefOf = ({ html }) => /href="([^"]*_\/files\/[^"]*)"/.exec(html)[1];

test('an upload survives an error elsewhere on the page, and can be replaced and removed', async (t) => {
  const { app, visitor, uploads } = await atIncome(t);
  const page = await visitor.fill({ income: 'much', payslip: pdf('../März "1".pdf') });
  assert.equal(page.status, 422);
  assert.match(page.text, /März "1".pdf/);
  await visitor.fill({ income: 2000 });
  assert.match(uploads().join(), /^tenancy\/uploads\/[\da-f-]{36}\/[\da-f-]{36}$/);

  await visitor.open('income');
  await visitor.fill({ payslip: pdf('april.pdf') });
  assert.deepEqual([(await app.answers()).payslip.filename, uploads().length], ['april.pdf', 1]);

  await visitor.open('income');
  assert.equal((await visitor.fill({ income: 2100 }, 'Remove april.pdf')).inputs.income, '2100');
  assert.deepEqual([(await app.answers()).payslip, uploads()], [undefined, []]);
});

test('a file that is there still satisfies "required", and Enter does not remove it', async (t) => {
  const app = await startApp(t, { wizards: [papers()] });
  const visitor = await app.visit({});
  assert.deepEqual(visitor.page.errors, ['Files: Choose a file']);
  await visitor.fill({ files: pdf() });
  assert.match((await visitor.open('files')).text, /payslip.pdf/);
  assert.equal((await visitor.fill()).path, '/papers/review');
  await visitor.open('files');
  await visitor.click('Remove');
  assert.equal((await visitor.open('review')).path, '/papers/files');
});

test('type and size are told from the content, and a refused file leaves nothing', async (t) => {
  const { visitor, uploads, app } = await atIncome(t);
  const refused = [
    [
      new File(['<script>alert(1)</script>'], 'payslip.pdf', { type: 'application/pdf' }),
      /of this kind: PDF, PNG, JPG/,
    ],
    [pdf('large.pdf', 'x'.repeat(11 * 2 ** 20)), /10 MB or less/],
    [new File([], 'empty.pdf'), /The file is empty/],
  ];
  for (const [payslip, message] of refused) {
    const page = await visitor.fill({ payslip, income: 2000 });
    assert.match(page.errors.join(), message);
    assert.deepEqual([page.inputs.income, uploads()], ['2000', []]);
  }
  await visitor.fill({ payslip: pdf('misnamed.txt') });
  assert.equal((await app.answers()).payslip.type, 'application/pdf');
});

test('files that are fewer than minFiles are kept while more are asked for', async (t) => {
  const app = await startApp(t, { wizards: [papers({ multiple: true, minFiles: 3 })] });
  const visitor = await app.visit();
  assert.deepEqual((await visitor.fill({ files: [pdf('a.pdf')] }, 'Upload and add more')).errors, []);
  assert.match((await visitor.fill({ files: [pdf('b.pdf')] })).errors.join(), /at least 3 files/);
  await visitor.fill({ files: [pdf('c.pdf')] });
  assert.equal((await app.answers()).files.length, 3);
  assert.throws(() => papers({ minFiles: 2 }), /"minFiles" above the number of files that it takes/);
});

test('several files can be added in turns, up to maxFiles', async (t) => {
  const app = await startApp(t, { wizards: [papers({ multiple: true, maxFiles: 3 })] });
  const visitor = await app.visit();
  await visitor.fill({ files: [pdf('a.pdf'), pdf('b.pdf')] }, 'Upload and add more');
  assert.match((await visitor.fill({ files: [pdf('c.pdf'), pdf('d.pdf')] })).errors.join(), /the limit is 3/);
  await visitor.click('Remove a.pdf');
  await visitor.fill();
  assert.deepEqual(
    (await app.answers()).files.map(({ filename }) => filename),
    ['b.pdf', 'c.pdf'],
  );
  assert.equal(app.files().length, 3);
});

for (const [kind, content] of [
  ['docx', office('word/document.xml', 400_000)],
  ['tiff', tiff(200_000)],
  ['heic', branded('mif1', 'mif1', 'heic')],
  ['pdf', Buffer.from('\n%PDF-1.7\n')],
  ['csv', Buffer.from('BMI,Age\n22,40\n')],
  ['doc', compound('WordDocument')],
  ['xls', compound('Workbook')],
  ['ppt', compound('PowerPoint Document')],
  ['bmp', Buffer.concat([Buffer.from('BM'), noise(100)])],
  ['heif', branded('mif1', 'mif1')],
]) {
  test(`a file of the kind ${kind} is accepted and stored whole`, async (t) => {
    const app = await startApp(t, { wizards: [papers({ accept: [kind] })] });
    const visitor = await app.visit({ files: new File([content], `a.${kind}`) });
    assert.deepEqual(visitor.page.errors, []);
    assert.ok(content.equals(Buffer.from(await (await visitor.fetch(hrefOf(visitor.page))).arrayBuffer())));
  });
}

test('a file of the same name and size is kept beside the first, unless it is the same file', async (t) => {
  const app = await startApp(t, { wizards: [papers({ multiple: true })] });
  const visitor = await app.visit();
  for (const text of ['front', 'verso', 'front'])
    await visitor.fill({ files: pdf('scan.pdf', text) }, 'Upload and add more');
  await visitor.fill();
  const contents = (await app.answers()).files.map(async ({ id }) => (await visitor.fetch(`_/files/${id}`)).text());
  assert.deepEqual(await Promise.all(contents), ['%PDF-1.7\nverso', '%PDF-1.7\nfront']);
  assert.equal(app.files().length, 3);
});

test('only its owner can download an upload, and only as an attachment', async (t) => {
  const { app, visitor } = await atIncome(t);
  const href = hrefOf(await visitor.fill({ payslip: pdf('März.pdf', 'net pay') }));
  const response = await visitor.fetch(href);
  assert.equal(await response.text(), '%PDF-1.7\nnet pay');
  assert.match(response.headers.get('Content-Disposition'), /^attachment; filename=/);
  assert.match(response.headers.get('Content-Security-Policy'), /sandbox/);
  assert.equal((await (await app.visit({ fullname: 'Eve', age: 30 })).fetch(href)).status, 404);
  assert.equal((await fetch(app.origin + href)).status, 404);
});

test('uploads are archived, restored and purged with their draft', async (t) => {
  const { app, visitor, uploads } = await atIncome(t);
  const href = hrefOf(await visitor.fill({ payslip: pdf() }));
  const id = await app.latest();
  await app.drafts.archive(id);
  assert.match(uploads().join(), /^tenancy\/archive\//);
  await app.drafts.restore(id);
  assert.match(await (await visitor.fetch(href)).text(), /^%PDF/);
  await app.drafts.purge([id]);
  assert.deepEqual(app.files(), []);
});

test('an upload without the token, or to a step out of reach, leaves nothing', async (t) => {
  const { visitor, uploads } = await atIncome(t);
  assert.equal((await visitor.newTab().fill({ payslip: pdf(), _csrf: 'wrong' })).status, 403);
  const stale = visitor.newTab();
  await visitor.open('applicant');
  await visitor.fill({ age: 17 });
  assert.equal((await stale.fill({ payslip: pdf(), income: 1 })).path, '/tenancy/too-young');
  assert.deepEqual(uploads(), []);
});

test('an aborted upload leaves nothing', async (t) => {
  const { app, visitor } = await atIncome(t);
  const before = filesUnder(app.dataDir);
  const headers = {
    Cookie: visitor.page.headers.getSetCookie()[0].split(';')[0],
    'Content-Type': 'multipart/form-data; boundary=x',
  };
  const upload = request(`${app.url}/income`, { method: 'POST', headers }).on('error', () => {});
  upload.write(
    `--x\r\nContent-Disposition: form-data; name="payslip"; filename="a.pdf"\r\n\r\n%PDF-${'x'.repeat(500_000)}`,
  );
  await eventually(() => filesUnder(app.dataDir).length > before.length);
  upload.destroy();
  await eventually(() => filesUnder(app.dataDir).length === before.length);
  assert.deepEqual([filesUnder(app.dataDir), app.logs], [before, []]);
});

test('a page that could not be saved asks for its file again', async (t) => {
  const fields = { scan: { type: 'file', label: 'Scan', optional: true } };
  const app = await startApp(t, {
    wizards: [noteWizard({ steps: [{ id: 'a', title: 'A', fields, validate: down }] })],
  });
  const { page } = await app.visit({ scan: pdf() });
  assert.deepEqual([page.status, page.errors], [503, ['The file could not be kept. Choose it again']]);
});
