// Converts every form in a folder, and prints what each loses and how many random journeys match the original's rules.
// It then completes each over HTTP, on loopback and with a temporary store. Usage: npm run convert-forms -- FOLDER

import { once } from 'node:events';
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, extname, join } from 'node:path';
import Koa from 'koa';
import { parse } from 'yaml';
import { decode } from '../src/common/decode.ts';
import { messageOf } from '../src/common/errors.ts';
import { convert } from '../src/convert/convert.ts';
import { describeFinding } from '../src/convert/report.ts';
import { createSequencer, loadWizards, type Wizard } from '../src/index.ts';
import { Visitor } from '../src/testing/index.ts';
import { complete, differenceFrom, randomJourney, seeded } from '../test/convert/journeys.ts';

const JOURNEYS = Number(process.env.JOURNEYS ?? 200);
/** A form with many exits may need more journeys than those that are compared, until one comes to its end. */
const MOST_ATTEMPTS = 20_000;

async function completeOverHttp(wizard: Wizard, journey: unknown, dataDir: string): Promise<void> {
  const sequencer = await createSequencer({ wizards: [wizard], dataDir });
  const server = new Koa().use(sequencer.middleware()).listen(0, '127.0.0.1');
  try {
    await once(server, 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/${wizard.name}`;
    const { path, errors } = await complete(new Visitor(url), wizard, journey);
    if (!path.endsWith('/done')) throw new Error(`It ended at ${path}. ${errors.join(' ')}`);
  } finally {
    server.close().closeAllConnections();
    await sequencer.close();
  }
}

async function tryForm(file: string, scratch: string): Promise<void> {
  const bytes = await readFile(file);
  const converted = convert(bytes, basename(file, extname(file)), { listsInFiles: true });
  const losses = converted.findings.filter(({ kind }) => kind === 'loss');
  for (const loss of losses) console.log(`  ${describeFinding(loss)}`);
  for (const [name, text] of [['form.yaml', converted.yaml], ...converted.files])
    await writeFile(join(scratch, name), text);
  const [wizard] = await loadWizards(join(scratch, 'form.yaml'));
  for (const warning of wizard.warnings) console.log(`  ${warning}`);

  const form = file.endsWith('.json') ? JSON.parse(decode(bytes)) : parse(decode(bytes));
  const random = seeded(1);
  const journeys = Array.from({ length: JOURNEYS }, () => randomJourney(wizard, form, random));
  const differences = journeys.flatMap((journey) => differenceFrom(form, converted, journey) ?? []);
  const routes = new Set(journeys.map(({ pages }) => pages.map(({ step }) => step.id).join()));
  const matched = JOURNEYS - differences.length;
  console.log(`  ${losses.length} losses; ${matched} of ${JOURNEYS} journeys match, on ${routes.size} routes`);
  if (differences[0])
    throw new Error(`The original goes ${differences[0].theirs}, and this goes ${differences[0].ours}`);

  let whole = journeys.filter(({ end }) => end === 'review').sort((a, b) => b.pages.length - a.pages.length)[0];
  for (let attempt = 0; whole?.end !== 'review'; attempt += 1) {
    if (attempt === MOST_ATTEMPTS) throw new Error('No journey came to the review.');
    whole = randomJourney(wizard, form, random);
  }
  await completeOverHttp(wizard, whole, join(scratch, 'data'));
  console.log(`  completed over HTTP in ${whole.pages.length} steps`);
}

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Name a folder of forms.');
const files = (await readdir(folder, { recursive: true })).filter((name) => /\.(json|ya?ml)$/.test(name)).sort();
let passed = 0;
for (const file of files) {
  console.log(file);
  const scratch = await mkdtemp(join(tmpdir(), 'koa-sequencer-convert-'));
  try {
    await tryForm(join(folder, file), scratch);
    passed += 1;
  } catch (error) {
    console.log(`  FAILED: ${messageOf(error)}`);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
console.log(`${passed} of ${files.length} forms convert, pass the check, take the same routes and can be completed.`);
process.exitCode = passed === files.length && passed > 0 ? 0 : 1;
