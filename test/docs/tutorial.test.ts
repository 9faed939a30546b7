import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { Visitor } from '../../src/testing/index.ts';
import { eventually, folder } from '../support/app.ts';
import { BIN, run, serve } from '../support/command.ts';
import { codeBlocks, commandsIn } from '../support/docs.ts';
import { sheetsOf } from '../support/office.ts';

test('the tutorial leads from init to a submission in the console', async (t) => {
  const cwd = folder();
  const file = join(cwd, 'signup.yaml');
  const [init, serving, exporting] = commandsIn('docs/tutorial.md').map(({ args }) => args);
  await run(init, { cwd });
  const { url, origin, output } = await serve(t, serving.slice(1), { cwd });

  appendFileSync(file, codeBlocks('docs/tutorial.md').find(({ language }) => language === 'yaml').code);
  await eventually(async () => (await new Visitor(url).open()).text.includes('Step 1 of 4'));
  writeFileSync(file, readFileSync(file, 'utf8').replace('when: bringing', 'when: bringin'));
  await eventually(() => /signup\.yaml:\d+: .*"bringin"/.test(output.stderr));

  const person = new Visitor(url);
  await person.open();
  await person.fill({ fullname: 'Ada Example' });
  assert.equal((await person.open()).title, 'How can we reach you, Ada Example?');
  for (const filling of [{ channel: 'Email', email: 'ada@example.com' }, { bringing: true }, { guests: 2 }])
    await person.fill(filling);
  assert.match(person.page.text, /To pay at the door £15\.00/);
  const [reference] = /\w{5}-\w{5}/.exec((await person.fill({}, 'Submit')).text);

  const admin = new Visitor(`${origin}/admin`);
  await admin.open();
  await admin.fill({ password: /Password: (\S+)/.exec(output.stdout)[1] });
  assert.match((await admin.open(`${origin}/admin/drafts?search=${reference}`)).text, /Submitted|completed/i);

  const workbook = execFileSync(process.execPath, [BIN, ...exporting], { cwd });
  const [{ rows }] = Object.values(await sheetsOf(Readable.from([workbook])));
  assert.ok(Object.values(rows[0]).includes('Ada Example'));
});
