import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { parse } from 'node-html-parser';
import { filesUnder, folder, noteWizard, pdf, ROOT, startApp, TENANCY } from '../support/app.ts';

const WORDS = join(ROOT, 'test/fixtures/words.yaml');
const FIRST_VIEWS = join(ROOT, 'test/fixtures/views-0.1.0');
const FILLINGS = [
  { resident: true },
  { name: '*Ada* & <b>' },
  { crops: ['*Allium*', 'beans'], terms: true },
  { tap: false },
  { sure: true },
];

const all = ({ html }, selector) => parse(html).querySelectorAll(selector);
const texts = (page, selector) => all(page, selector).map(({ text }) => text.replace(/\s+/g, ' ').trim());
const addresses = (page, selector) => all(page, selector).map((element) => element.getAttribute('href'));
const times = ({ text }, words) => text.split(words).length - 1;

test('the only question is the heading, once, and above its text, hint, error and input', async (t) => {
  const visitor = await (await startApp(t, { wizards: WORDS })).visit();
  assert.equal(times(visitor.page, 'Do you live in the parish?'), 1);
  assert.deepEqual(texts(visitor.page, 'legend > h1'), ['Do you live in the parish?']);
  const refused = await visitor.fill();
  assert.match(refused.html, /<h1>.*Before you start.*<em>main<.*class="error".*type="radio"/s);
  assert.match(refused.errors[0], /^Do you live in the parish\? /);

  await visitor.fill(FILLINGS[0]);
  assert.deepEqual(texts(visitor.page, 'h1 > label[for=name]'), ['What is your name?']);
  assert.deepEqual((await visitor.fill()).errors, ['Name: Enter an answer']);
});

test('below a note, and for a checkbox, the heading stays above the form', async (t) => {
  const visitor = await (await startApp(t, { wizards: WORDS })).visit(...FILLINGS.slice(0, 3));
  assert.deepEqual(texts(visitor.page, 'main > h1, legend .unseen'), ['Do you need a tap?', 'Do you need a tap?']);
  assert.deepEqual(texts(await visitor.fill(FILLINGS[3]), 'label'), ['Is all of this true? Yes']);
});

test('a label has its marks on its page, and loses them everywhere else', async (t) => {
  const app = await startApp(t, { wizards: WORDS });
  const visitor = await app.visit(...FILLINGS.slice(0, 2));
  assert.deepEqual(texts(visitor.page, 'legend strong, .note em, label[for=terms] a'), [
    '*Ada* & <b>',
    'leave',
    'rules',
  ]);
  assert.deepEqual(texts(visitor.page, '.choice :is(em, strong), .choice .hint a'), ['Allium', 'Runner', 'poles']);
  assert.match((await visitor.fill()).errors.join('\n'), /^What will \*Ada\* & <b> grow\? .*\nI accept the rules: /);
  for (const filling of FILLINGS.slice(2)) await visitor.fill(filling);

  const review = visitor.page;
  assert.equal(review.title, 'Look it over, *Ada* & <b>');
  assert.deepEqual(texts(review, 'dt'), ['Name', 'What will *Ada* & <b> grow?', 'I accept the rules']);
  assert.match(review.text, /Allium, Runner beans.*By sending this you accept the lease\. Submit/);
  assert.deepEqual((await app.answers()).crops, ['*Allium*', 'beans']);

  const done = await visitor.fill();
  const { reference, sections } = await app.drafts.get(await app.latest());
  assert.deepEqual(addresses(done, '.card .prose a'), [
    `https://example.org/track?ref=${reference}&name=*Ada*%20%26%20%3Cb%3E`,
  ]);
  assert.deepEqual(
    sections.answers.slice(1, 3).flatMap(({ rows }) => rows.map(({ label }) => label)),
    texts(review, 'dt'),
  );
  const { html: receipt } = await visitor.open('_/answers?download=txt');
  assert.match(receipt, /Do you live in the parish\?\n {2}Yes\n\nWhat is your name\?\n {2}Name: /);
});

test('a look is linked before the theme, and a wizard without one links nothing more', async (t) => {
  const views = folder();
  cpSync(join(FIRST_VIEWS, 'assets/sequencer.css'), join(views, 'assets/theme.css'));
  const look = { accent: '#5b2a86', logo: '/logo.png', footer: [{ text: { en: 'Help' }, href: '/help' }] };
  const [styled, plain] = await Promise.all(
    [{ look }, {}].map(async (more) => (await startApp(t, { wizards: [noteWizard(more)], views })).visit()),
  );
  const sheetsOf = ({ page }) => addresses(page, 'link[rel=stylesheet]');
  const namesOf = (visitor) => sheetsOf(visitor).map((href) => href.split('/').at(-1));
  assert.deepEqual(namesOf(styled), ['sequencer.css', 'words.css', 'colours.css', 'theme.css']);
  assert.deepEqual(namesOf(plain), ['sequencer.css', 'theme.css']);
  assert.deepEqual(addresses(styled.page, 'footer a'), ['/help']);
  assert.equal(all(styled.page, 'header img')[0].getAttribute('src'), '/logo.png');

  const colours = await styled.open(sheetsOf(styled)[2]);
  assert.match(colours.html, /^:root { --accent: #5b2a86;/);
  assert.match(colours.headers.get('Content-Type'), /^text\/css/);
  assert.match(colours.headers.get('Cache-Control'), /immutable/);
  assert.equal((await styled.open('_/look/1/other.css')).status, 404);
});

/** A views folder with these templates of the first release. */
function viewsWith(names) {
  const views = folder();
  for (const name of names) cpSync(join(FIRST_VIEWS, name), join(views, name));
  return views;
}

const COPIED = filesUnder(FIRST_VIEWS).filter((name) => name.endsWith('.eta'));
const MIXES = [
  COPIED,
  ...fc
    .sample(fc.infiniteStream(fc.boolean()), { seed: 1, numRuns: 8 })
    .map((coins) => COPIED.filter(() => coins.next().value)),
];

test("the first release's templates draw its definitions, in any mix with the built-in ones", async (t) => {
  const journey = [
    [{}, /Full name: Enter an answer/],
    [{ fullname: 'Ada <b>', age: 17 }, /18 or over to apply Ask a parent/],
    ['applicant', /About you Full name Age/],
    [{ age: 30 }, /Will anyone live with you\? Yes No Which pets do you have\? \(optional\) Dog/],
    [{ shares: 'yes' }, /Person 1 Full name Date of birth Day Month Year/],
    [{ name: 'Bo', born: '2019-03-04' }, /Bo.*4 March 2019.*Add another person/],
    [{}, /Monthly income Before tax Latest payslip \(optional\) .*10 MB/],
    [{ income: 2000, payslip: pdf() }, /Declaration What I have entered is true/],
    [{ truthful: true }, /Check your answers.*Full name Ada <b>.*payslip\.pdf/],
    [{}, /has been sent Keep this reference/],
    ['_/answers', /Full name Ada <b>/],
  ];
  // Each mix comes with its opposite, so every template is drawn in both versions.
  for (const names of MIXES.flatMap((mix) => [mix, COPIED.filter((name) => !mix.includes(name))])) {
    const app = await startApp(t, { wizards: TENANCY, views: viewsWith(names) });
    const visitor = await app.visit();
    for (const [action, expected] of journey) {
      const page = await (typeof action === 'string' ? visitor.open(action) : visitor.fill(action));
      assert.match(page.text, expected, `${page.path} with ${names}: ${page.text}`);
      assert.doesNotMatch(page.text, /undefined|\[object/);
      assert.equal(all(page, 'h1').length, 1);
    }
    await app.close();
  }
});

test("the first release's templates give Markdown as plain text, and each page one heading", async (t) => {
  for (const names of MIXES) {
    const app = await startApp(t, { wizards: WORDS, views: viewsWith(names) });
    const visitor = await app.visit();
    assert.match(visitor.page.text, /a recent bill/);
    if (names === COPIED) assert.match(visitor.page.text, /the map \(https:\/\/example\.org\/map\)/);
    for (const filling of FILLINGS) {
      assert.equal(all(visitor.page, 'h1').length, 1, `${visitor.page.path} with ${names}`);
      await visitor.fill(filling);
    }
    assert.equal(times(visitor.page, 'By sending this'), 1);
    await app.close();
  }
});
