import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { noteWizard, startApp } from '../support/app.ts';

async function open(t, language, settings) {
  const fields = {
    price: { type: 'number', label: { en: 'Price', de: 'Preis' } },
    day: { type: 'date', label: 'Day', optional: true },
  };
  const app = await startApp(t, {
    wizards: [defineWizard({ name: 'form', title: 'Form', steps: [{ id: 'one', title: 'One', fields }], ...settings })],
  });
  const visitor = new Visitor(app.url, { headers: { 'Accept-Language': language } });
  await visitor.open();
  return { app, visitor };
}

test('Accept-Language sets the words, and how numbers and dates are read and shown', async (t) => {
  const { app, visitor } = await open(t, 'fr, de-AT;q=0.9, en;q=0.5');
  assert.match(visitor.page.html, /<html lang="de" dir="ltr">/);
  assert.deepEqual((await visitor.fill({ price: '1.5.0' })).errors, [
    'Preis: Geben Sie eine Zahl ein, zum Beispiel 12,5',
  ]);
  const review = await visitor.fill({ price: '12.345,50', day: '2030-März-1' });
  assert.match(review.text, /Preis 12.345,5 Day 1. März 2030/);
  assert.deepEqual(await app.answers(), { price: 12345.5, day: '2030-03-01' });
});

test('the switch wins over the browser, and is remembered', async (t) => {
  const { visitor } = await open(t, 'de');
  await visitor.click('English');
  assert.equal((await visitor.fill({ price: '1.5' })).title, 'Check your answers');
});

test('a page is read in the language that drew it', async (t) => {
  const { app, visitor } = await open(t, 'de');
  await visitor.newTab().click('English');
  await visitor.fill({ price: '1.234' });
  assert.deepEqual(await app.answers(), { price: 1234 });
});

test('an author can add a language, and limit those on offer', async (t) => {
  const { app, visitor } = await open(t, 'ar-EG', {
    languages: ['en', 'ar-EG'],
    messages: { 'ar-EG': { continue: 'متابعة' } },
  });
  assert.match(visitor.page.html, /<html lang="ar-EG" dir="rtl">/);
  await visitor.fill({ price: '١٢٫٥' }, 'متابعة');
  assert.deepEqual(await app.answers(), { price: 12.5 });

  const { page } = (await open(t, 'de', { languages: ['en'] })).visitor;
  assert.match(page.text, /Continue/);
  assert.doesNotMatch(page.html, /hreflang/);
});

test('an unfinished number keeps its value in another language', async (t) => {
  const steps = [
    {
      id: 'pay',
      title: 'Pay',
      fields: { pay: { type: 'number', label: 'Pay' }, tax: { type: 'number', label: 'Tax' } },
    },
  ];
  const visitor = await (await startApp(t, { wizards: [noteWizard({ steps })] })).visit();
  await visitor.open('pay?lang=de');
  await visitor.fill({ pay: '1.500', tax: 'viel' });
  const { inputs } = await visitor.open('pay?lang=en');
  assert.deepEqual([inputs.pay, inputs.tax], ['1500', 'viel']);
});

const languageOf = ({ html }) => /<html lang="(.*?)"/.exec(html)[1];
const switchOf = ({ html }) => [...html.matchAll(/hreflang="(.*?)"/g)].map(([, language]) => language);

for (const [header, languages, expected] of [
  ['zh-TW', ['zh-Hans', 'zh-Hant'], 'zh-Hant'],
  ['zh-HK,zh;q=0.9,en;q=0.8', ['en', 'zh-Hans', 'zh-Hant'], 'zh-Hant'],
  ['zh-Hant', ['zh-CN', 'zh-TW'], 'zh-TW'],
  ['zh', ['zh-Hant', 'zh-Hans'], 'zh-Hans'],
  ['zh-TW,en;q=0.5', ['zh-Hans', 'en'], 'en'],
  ['zh-TW', ['en', 'zh-Hans'], 'zh-Hans'],
  ['pt-PT,en;q=0.5', ['en', 'pt-BR'], 'pt-BR'],
  ['pt-AO', ['pt-BR', 'pt-PT'], 'pt-PT'],
  ['pt', ['pt-PT', 'pt-BR'], 'pt-BR'],
  ['es-MX', ['es', 'es-419'], 'es-419'],
  ['fr-BE', ['fr-CA', 'fr'], 'fr'],
  ['sr-Latn-RS', ['sr', 'sr-Latn'], 'sr-Latn'],
  ['sr-RS', ['sr-Latn', 'sr-Cyrl'], 'sr-Cyrl'],
  ['no', ['en', 'nn', 'nb'], 'nb'],
  ['nb-NO', ['en', 'no'], 'no'],
  ['nn-NO', ['nb', 'nn'], 'nn'],
  ['iw', ['en', 'he'], 'he'],
  ['en;q=0.1, DE-at', ['en', 'de'], 'de'],
  ['*, en;q=0', ['en', 'de'], 'de'],
  ['not a tag, ;;, x-', ['de', 'en'], 'de'],
]) {
  test(`${header} gets ${expected} of ${languages}`, async (t) => {
    assert.equal(languageOf((await open(t, header, { languages })).visitor.page), expected);
  });
}

for (const [settings, language, offered] of [
  [{}, 'en', []],
  [{ title: { de: 'Notiz' } }, 'de', []],
  [{ messages: { fr: { back: 'Retour' } } }, 'fr', []],
  [{ title: { fr: 'Note', en: 'Note' } }, 'en', ['en', 'fr']],
  [{ title: { en: 'Note', de: 'Notiz' } }, 'de', ['en', 'de']],
]) {
  test(`a German browser gets ${language} from a form with ${JSON.stringify(settings)}`, async (t) => {
    const { url } = await startApp(t, { wizards: [noteWizard(settings)] });
    const page = await new Visitor(url, { headers: { 'Accept-Language': 'de' } }).open();
    assert.deepEqual([languageOf(page), switchOf(page)], [language, offered]);
  });
}

test('a built-in language that is not on offer can be asked for, and left again', async (t) => {
  const visitor = await (await startApp(t, { wizards: [noteWizard()] })).visit();
  await visitor.open('text?lang=de');
  assert.equal(languageOf(await visitor.open('text')), 'de');
  assert.deepEqual(switchOf(await visitor.click('English')), []);
});

test('a regional language takes the messages of its base', async (t) => {
  const { visitor } = await open(t, 'pt', { languages: ['pt-BR'], messages: { pt: { continue: 'Continuar' } } });
  assert.match(visitor.page.text, /Continuar/);
});

for (const [language, ownWords, builtIn] of [
  ['cy', 'Rhy hir', 'Parhau'],
  ['es', 'Demasiado largo', 'Continuar'],
  ['fr', 'Trop long', 'Continuer'],
]) {
  test(`an author's messages in ${language} win over the built-in ones, and over their forms`, async (t) => {
    const fields = Object.fromEntries([1, 2, 3].map((n) => [`f${n}`, { type: 'text', label: 'F', maxLength: n }]));
    const { visitor } = await open(t, language, {
      steps: [{ id: 'one', title: 'One', fields }],
      messages: { [language]: { 'error.maxLength': ownWords } },
    });
    const { errors } = await visitor.fill({ f1: 'long', f2: 'long', f3: 'long' }, builtIn);
    assert.deepEqual(errors, Array(3).fill(`F: ${ownWords}`));
  });
}
