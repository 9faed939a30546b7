// Whether a form ten times the size costs at most ten times as much, and other costs that must stay in proportion.
// Each figure is the server's CPU. Name parts to run only those; a small `REPEATS` gives a quick trial.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { CONTACT, folder, MEMBERSHIP, NAME } from '../test/support/app.ts';
import { duration, printHead, printRow } from './support/figures.ts';
import { browser, drive, hiddenIn, journey, median } from './support/load.ts';
import { startOurs } from './support/server.ts';

const WARM_UPS = 4;
const ROUNDS = 5;
const REPEATS = Number(process.env.REPEATS ?? 100);

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const text = { type: 'text', label: 'Text' };
const textStep = (index, more) => ({ id: `s${index}`, title: 'Step', fields: { [`a${index}`]: text }, ...more });

/** A server for one form, and one person at it. */
async function open(definition) {
  const file = join(folder(), 'form.json');
  writeFileSync(file, JSON.stringify({ name: 'form', title: 'Form', ...definition }));
  return personAt(await startOurs(folder(), file), '/form');
}

function personAt(server, base) {
  const send = browser(server.port);
  const get = async (path) => {
    const page = await send(`${base}/${path}`);
    assert.equal(page.status, 200, path);
    return page;
  };
  const fill = async (path, answers) => {
    const inputs = [...Object.entries(hiddenIn(await get(path))), ...answers];
    const { status } = await send(`${base}/${path}`, inputs);
    assert.equal(status, 303, path);
  };
  return { server, get, fill };
}

/** CPU for one run of each `work`. They take turns, and the first rounds only warm up. */
async function costsOf(subjects, repeats = REPEATS) {
  const costs = subjects.map(() => []);
  let count = 0;
  for (let round = 0; round < WARM_UPS + ROUNDS; round += 1) {
    for (const [index, { server, work }] of subjects.entries()) {
      const before = await server.usage();
      for (let repeat = 0; repeat < repeats; repeat += 1) await work(count++);
      if (round >= WARM_UPS) costs[index].push(((await server.usage()).cpu - before.cpu) / repeats);
    }
  }
  for (const { server } of subjects) await server.stop();
  return costs.map(median);
}

function printRatio(what, [small, large], most) {
  printRow(what, duration(small), duration(large), (large / small).toFixed(1), most);
}

/** A form with every step answered. The work is to change the last answer, and to open the page `overview`. */
async function answered(size, definition, overview) {
  const { server, get, fill } = await open(definition);
  const answer = (index, value) => fill(`s${index}`, [[`a${index}`, value]]);
  for (let index = 0; index < size; index += 1) await answer(index, 'An answer');
  return { server, work: (count) => answer(size - 1, `Answer ${count}`).then(() => get(overview)) };
}

const withSteps = (size) => answered(size, { steps: times(size, (index) => textStep(index)) }, 'review');

function withSections(size) {
  const steps = times(size, (index) => ({ id: `t${index}`, title: 'Section', steps: [textStep(index)] }));
  return answered(size, { order: 'tasks', steps }, '_/tasks');
}

async function withEntries(size) {
  const step = textStep(0, { repeat: { name: 'things', label: 'thing', max: size } });
  const { server, get, fill } = await open({ steps: [step] });
  const answer = (entry, value) => fill(`s0?entry=e${entry}`, [['a0', value]]);
  for (let entry = 0; entry < size; entry += 1) await answer(entry, 'An answer');
  assert.match((await get('s0')).html, new RegExp(`Thing ${size}\\b`));
  return { server, work: (count) => answer(0, `Answer ${count}`).then(() => get('s0')) };
}

async function withChoices(type, size, chosen) {
  const options = times(size, (index) => `Option ${index}`);
  const steps = [{ id: 's0', title: 'Step', fields: { a0: { type, label: 'Choose', options } } }];
  const { server, get, fill } = await open({ steps });
  const inputs = (count) => times(chosen, (index) => ['a0', options[(count + index) % size]]);
  return { server, work: (count) => fill('s0', inputs(count)).then(() => get('review')) };
}

const tenfold = (what, size, prepare) => async () => {
  const sizes = [size, 10 * size].map((one) => one.toLocaleString('en')).join(' and ');
  printRatio(`${sizes} ${what}`, await costsOf([await prepare(size), await prepare(10 * size)]), 10);
};

/** The last page of each form, with all before it answered. */
async function expressions() {
  const steps = times(200, (index) => textStep(index, index > 0 && { when: `a${index - 1} != 'No'` }));
  steps[0].when = '1 < 2';
  const long = await open({ steps });
  for (let index = 0; index < 199; index += 1) await long.fill(`s${index}`, [[`a${index}`, 'Yes']]);
  const short = personAt(await startOurs(folder()), '/membership');
  await short.fill('name', Object.entries(NAME));
  await short.fill('contact', Object.entries(CONTACT));
  const pages = [
    { server: short.server, work: () => short.get('address') },
    { server: long.server, work: () => long.get('s199') },
  ];
  const costs = await costsOf(pages, 10 * REPEATS);
  printRatio('a page of the membership form, and of 200 steps with 200 expressions', costs, 3);
}

/** Whole journeys. Both servers make as many beforehand, but only one of them for the form that is measured. */
async function places() {
  const taken = 20 * REPEATS;
  const prepare = async (filled) => {
    const forms = folder();
    for (const name of ['membership', 'other']) {
      const definition = { ...parse(readFileSync(MEMBERSHIP, 'utf8')), name, places: 100 * taken };
      writeFileSync(join(forms, `${name}.json`), JSON.stringify(definition));
    }
    const server = await startOurs(folder(), forms);
    await drive(server, (journeys) => journeys < taken, { wizard: filled });
    return { server, work: () => journey(server.port) };
  };
  const costs = await costsOf([await prepare('other'), await prepare('membership')]);
  printRatio(`a journey as the first \`places\` go, and after ${taken.toLocaleString('en')} more`, costs, 'about 1');
}

const parts = {
  steps: tenfold('steps', 20, withSteps),
  entries: tenfold('entries of a repeat', 20, withEntries),
  options: tenfold('options', 400, (size) => withChoices('select', size, 1)),
  ticks: tenfold('ticks', 50, (size) => withChoices('checkboxes', size + 1, size)),
  sections: tenfold('sections', 20, withSections),
  expressions,
  places,
};
printHead('what', 'CPU for the first', 'for the second', 'ratio', 'goal');
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) await parts[name]();
