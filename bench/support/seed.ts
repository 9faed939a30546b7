import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { newDraft } from '../../src/draft/draft.ts';
import { toXml } from '../../src/draft/write-xml.ts';
import { ADDRESS, CONTACT, folder, NAME } from '../../test/support/app.ts';

const STEPS = ['name', 'contact', 'address'];

/** A membership draft with one to three steps done, or with four a completed one. */
function templateOf(done) {
  const steps = STEPS.slice(0, done);
  const answers = Object.assign({}, ...[NAME, CONTACT, ADDRESS].slice(0, done), { lastname: 'SURNAME' });
  const draft = {
    ...newDraft({ wizard: 'membership', id: 'GUID' }, new Date(0)),
    ...(done > 3 && { status: 'completed', completed: new Date(0).toISOString(), reference: 'ABCDE-12345' }),
    revision: done,
    language: 'en',
    sequence: STEPS,
    current: steps.length + 1,
    submitted: new Set(steps),
    values: new Map(Object.entries(answers)),
  };
  return String(toXml(draft));
}

/** A data folder with drafts from the last 20 days, so that none is due. */
export function seededFolder(count) {
  const dataDir = folder();
  mkdirSync(join(dataDir, 'membership'));
  const templates = [1, 2, 3, 4].map(templateOf);
  for (let number = 0; number < count; number += 1) {
    const id = randomUUID();
    const time = new Date(Date.now() - (number / count) * 20 * 86_400_000).toISOString();
    const xml = templates[number % 4].replace('GUID', id).replace('SURNAME', `Example-${number}-`);
    writeFileSync(join(dataDir, 'membership', `${id}.xml`), xml.replaceAll(new Date(0).toISOString(), time));
  }
  // Otherwise the first saves would wait for all of these to reach the disk.
  execFileSync('sync');
  return dataDir;
}
