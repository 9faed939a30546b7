import assert from 'node:assert/strict';
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { collect } from '../../src/common/async.ts';
import { fileStore } from '../../src/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { folder, MEMBERSHIP, NAME, startApp } from '../support/app.ts';
import { run, serve } from '../support/command.ts';
import { canMount, smallDisk } from '../support/mount.ts';

function untilFull(write) {
  assert.throws(
    () => {
      for (;;) write();
    },
    { code: 'ENOSPC' },
  );
}

const shortages = {
  bytes: {
    free: (disk) => statfsSync(disk).bavail,
    fill(disk) {
      untilFull(() => appendFileSync(join(disk, 'filler'), Buffer.alloc(4096)));
      // The log's last block would have room for a few more entries.
      const log = join(disk, 'data/.sequencer/audit.jsonl');
      if (existsSync(log)) untilFull(() => appendFileSync(log, '\n'));
    },
  },
  inodes: {
    free: (disk) => statfsSync(disk).ffree,
    fill: (disk) => untilFull(() => writeFileSync(join(disk, crypto.randomUUID()), '')),
  },
};

/** A small disk with twenty drafts on it that are 40 days old. */
async function diskWithDrafts(t, retention = {}) {
  const { path: disk } = smallDisk(t, '2m', { inodes: 300 });
  const data = join(disk, 'data');
  const app = await startApp(t, { dataDir: data, retention: { schedule: false, ...retention } });
  const ids = [];
  for (let count = 0; count < 20; count += 1) ids.push(await app.start(NAME));
  // A server builds the index within moments, as it looks for undelivered submissions.
  await collect(fileStore(data).find({ undelivered: true }));
  await app.close();
  for (const id of ids) app.age(id, 40);
  const command = async (...args) => {
    const { code, stderr } = await run([...args, '--data', data]);
    assert.equal(code, 0, stderr);
  };
  const live = () => readdirSync(join(data, 'membership')).filter((name) => name.endsWith('.xml')).length;
  const audited = (action) => {
    const lines = readFileSync(join(data, '.sequencer/audit.jsonl'), 'utf8').split('\n').filter(Boolean);
    return lines
      .map((line) => JSON.parse(line))
      .filter((entry) => entry.action === action)
      .map(({ draft }) => draft);
  };
  return { disk, data, ids, command, live, audited };
}

const skip = !canMount() && 'This user may not mount a tmpfs.';

for (const [shortage, { free, fill }] of Object.entries(shortages)) {
  describe(`a disk that is out of ${shortage}`, { skip }, () => {
    for (const reserve of [true, false]) {
      test(`purge frees space and is audited, ${reserve ? 'each time' : 'even without a reserve'}`, async (t) => {
        const { disk, data, ids, command, live, audited } = await diskWithDrafts(t);
        if (!reserve) rmSync(join(data, '.sequencer/reserve'), { recursive: true, force: true });
        for (const batch of reserve ? [ids.slice(0, 2), ids.slice(2, 4), ids.slice(4)] : [ids]) {
          fill(disk);
          await command('purge', '--yes', ...batch);
          assert.ok(free(disk) > 0);
        }
        assert.deepEqual([live(), audited('purge').sort()], [0, ids.sort()]);
      });
    }

    test('the sweep deletes, and frees space', async (t) => {
      const { disk, command, live, audited } = await diskWithDrafts(t, { drafts: { deleteAfter: '30d' } });
      fill(disk);
      await command('sweep');
      assert.deepEqual([live(), audited('delete').length, free(disk) > 0], [0, 20, true]);
    });

    test('the sweep archives', async (t) => {
      const { disk, data, command, live } = await diskWithDrafts(t);
      fill(disk);
      await command('sweep');
      const archives = readdirSync(join(data, 'membership/archive'), { recursive: true });
      assert.deepEqual([live(), archives.filter((name) => name.endsWith('.xml.gz')).length], [0, 20]);
    });

    test('a server starts, lets an admin in, and saves again after a purge', async (t) => {
      const { disk, data, ids, command, audited } = await diskWithDrafts(t, { drafts: 'keep' });
      const config = join(folder(), 'options.yaml');
      writeFileSync(config, 'retention: { drafts: { deleteAfter: 365d } }\nadmin: { password: let-me-in }');
      fill(disk);
      const { url, origin } = await serve(t, [MEMBERSHIP, '--data', data, '--config', config]);
      const [admin, visitor] = [new Visitor(`${origin}/admin`), new Visitor(url)];
      await admin.open();
      assert.equal((await admin.fill({ password: 'let-me-in' })).title, 'Overview');
      assert.equal(audited('sign-in').length, 1);

      await visitor.open();
      assert.deepEqual([(await visitor.fill(NAME)).status, (await fetch(`${origin}/_/health`)).status], [503, 503]);
      await command('purge', '--yes', ...ids);
      assert.equal((await visitor.fill()).path, '/membership/contact');
    });
  });
}
