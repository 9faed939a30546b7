import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { test } from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import firstTar from 'tar-stream';
import { memoryStore } from '../../src/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { eventually, idOf, pdf, startApp } from '../support/app.ts';
import { startPeople, visitAsZoe } from '../support/people.ts';

const CLASSIC_ID = '3f2c8a90-6b1d-4e7a-8c45-9d0e1f2a3b4c';
const CLASSIC = readFileSync(new URL(`../fixtures/${CLASSIC_ID}.xml`, import.meta.url));

async function recorded(t) {
  const app = await startPeople(t, {}, { identify: () => 'user-1' });
  const id = idOf(await visitAsZoe(app));
  const { filename, content } = await app.drafts.download(id);
  return { id, filename, recording: await buffer(content) };
}

test('a recording plays back elsewhere as a copy that delivers nothing and counts nowhere', async (t) => {
  const { id, filename, recording } = await recorded(t);
  assert.equal(filename, `${id}.tar.gz`);
  const calls = [];
  const app = await startPeople(t, { onComplete: () => calls.push(1) });
  const visitor = new Visitor(app.url);
  const page = await visitor.startFrom(app.sequencer, recording);
  assert.equal(page.path, '/people/review');
  assert.match(page.text, /copy of a recorded form.*Zoë Example/);
  assert.equal((await visitor.newTab().click('scan.pdf')).html, '%PDF-1.7\nscanned');
  assert.equal((await visitor.fill()).path, '/people/done');

  const [copy] = (await app.drafts.list({ search: id })).items;
  assert.deepEqual([copy.id === id, copy.playback, copy.user, calls], [false, id, undefined, []]);
  assert.equal((await app.drafts.stats()).wizards[0].counts.completed, 0);
  assert.equal(await text(await app.drafts.export({}, { format: 'jsonl' })), '');
});

test('a recording made by 0.1.0 plays back, and its reader takes those of today', async (t) => {
  const app = await startPeople(t);
  const { id } = await app.drafts.import(readFileSync(new URL('../fixtures/recording-0.1.0.tar.gz', import.meta.url)));
  const { answers } = await app.drafts.get(id);
  assert.equal(await text((await app.drafts.downloadUpload(id, answers.scan.id)).content), '%PDF-1.7\nscanned');

  const files = {};
  const entries = firstTar.extract();
  entries.end(gunzipSync(await buffer((await app.drafts.download(id)).content)));
  for await (const entry of entries) files[entry.header.name] = await text(entry);
  assert.deepEqual(files, { [`${id}.xml`]: await app.xml(id), [`uploads/${answers.scan.id}`]: '%PDF-1.7\nscanned' });
});

test('a large upload comes through whole, past files that are no part of the draft', async (t) => {
  const app = await startPeople(t);
  const scan = pdf('scan.pdf', randomBytes(1_500_000).toString('hex'));
  const original = await app.start({ name: 'Ada' }, { scan });
  const strangers = firstTar.pack();
  strangers.entry({ name: 'notes.txt' }, Buffer.alloc(3_000_000, 'x'));
  strangers.entry({ name: `uploads/${CLASSIC_ID}` }, Buffer.alloc(3_000_000, 'y'));
  strangers.finalize();
  const bundle = gunzipSync(await buffer((await app.drafts.download(original)).content));
  const afterDocument = 512 + Math.ceil(Buffer.byteLength(await app.xml(original)) / 512) * 512;
  const parts = [
    bundle.subarray(0, afterDocument),
    (await buffer(strangers)).subarray(0, -1024),
    bundle.subarray(afterDocument),
  ];
  const { id } = await app.drafts.import(gzipSync(Buffer.concat(parts)));
  const { content } = await app.drafts.downloadUpload(id, (await app.drafts.get(id)).answers.scan.id);
  assert.ok((await text(content)) === (await scan.text()));

  truncateSync(
    join(
      app.dataDir,
      app.files().find((path) => path.includes(`${original}/`)),
    ),
    10,
  );
  await assert.rejects(buffer((await app.drafts.download(original)).content), /size/i);
});

test('a download that is abandoned closes its upload', async (t) => {
  const store = memoryStore();
  const app = await startPeople(t, {}, { store });
  const id = await app.start({ name: 'Ada' }, { scan: pdf('scan.pdf', randomBytes(200_000).toString('hex')) });
  const slow = new Readable({ read: () => setTimeout(() => slow.push(randomBytes(20_000)), 5) });
  store.readUpload = async () => slow;
  for await (const _ of (await app.drafts.download(id)).content) break;
  await eventually(() => slow.destroyed);
});

test('keepId brings in the real draft, and never overwrites one', async (t) => {
  const { id, recording } = await recorded(t);
  const app = await startPeople(t);
  await app.drafts.import(recording, { keepId: true });
  assert.equal((await app.drafts.get(id)).user, 'user-1');
  for (const step of [() => {}, () => app.drafts.archive(id)]) {
    await step();
    const before = app.files();
    await assert.rejects(app.drafts.import(recording, { keepId: true }), /in this store already/);
    assert.deepEqual(app.files(), before);
  }
});

test('a file in the classic layout opens where its person was', async (t) => {
  const app = await startApp(t);
  const visitor = new Visitor(app.url);
  assert.equal((await visitor.startFrom(app.sequencer, CLASSIC)).path, '/membership/contact');
  assert.deepEqual(await app.answers(), { firstname: 'Zoë', lastname: "O'Example & Co" });
  const filename = `C:\\App_Data\\${CLASSIC_ID.toUpperCase()}.XML`;
  assert.equal((await app.drafts.import(CLASSIC, { keepId: true, filename })).id, CLASSIC_ID);
});

test('what cannot be imported is refused with its cause, and leaves nothing', async (t) => {
  const { recording } = await recorded(t);
  const app = await startPeople(t);
  for (const [content, cause] of [
    [Buffer.alloc(0), /empty/],
    [recording.subarray(0, -30), /cannot be unpacked/],
    ...[700, 2565, 3072].map((end) => [gunzipSync(recording).subarray(0, end), /cannot be unpacked/]),
    [gzipSync(Buffer.alloc(64 * 2 ** 20, ' ')), /unpacks to more than 8 MB/],
    [Buffer.from('<drafts/>'), /is an export/],
    [Buffer.from('<sequenceinfo format="99"/>'), /newer koa-sequencer/],
    [Buffer.from('<sequenceinfo format="1" wizard="../peple"/>'), /no wizard "..\/peple" here/],
  ]) {
    await assert.rejects(app.drafts.import(content), cause);
  }
  assert.deepEqual(app.files(), []);
});
