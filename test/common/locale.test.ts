import assert from 'node:assert/strict';
import { test } from 'node:test';
import { blanksIn } from '../../src/common/blanks.ts';
import { catalogues, createLocale } from '../../src/common/locale.ts';

const PLURAL = /\.(zero|one|two|few|many)$/;
const withoutPlurals = (catalogue) => Object.keys(catalogue).filter((key) => !PLURAL.test(key));

for (const [language, catalogue] of Object.entries(catalogues)) {
  test(`${language} has every message, with the same blanks, and only its own plural forms`, () => {
    assert.deepEqual(withoutPlurals(catalogue).sort(), withoutPlurals(catalogues.en).sort());
    const { pluralCategories } = new Intl.PluralRules(language).resolvedOptions();
    for (const [key, text] of Object.entries(catalogue)) {
      assert.deepEqual(blanksIn(text).sort(), blanksIn(catalogues.en[key.replace(PLURAL, '')]).sort(), key);
      assert.ok(pluralCategories.includes(PLURAL.exec(key)?.[1] ?? 'other'), key);
    }
  });
}

for (const [language, key, forms] of [
  ['cy', 'counter.words.left', ['0 gair', '1 gair', '2 air', '3 gair', '6 gair', '20 gair']],
  ['cy', 'counter.characters.left', ['0 cymeriad', '1 cymeriad', '2 gymeriad', '3 chymeriad', '6 chymeriad']],
  ['es', 'counter.characters.left', ['0 caracteres', '1 carácter', '2 caracteres']],
  ['fr', 'counter.words.left', ['0 mot', '1 mot', '2 mots']],
]) {
  test(`${language} counts ${forms.join(', ')}`, () => {
    const { say } = createLocale(language);
    const said = forms.map((form) => /\d+ \p{L}+/u.exec(say(key, { count: Number.parseInt(form, 10) }))[0]);
    assert.deepEqual(said, forms);
  });
}

test('a list is joined as its language joins it, and in Welsh by commas alone', () => {
  const lists = ['en', 'es', 'cy'].map((language) => createLocale(language).list(['A', 'B', 'C']));
  assert.deepEqual(lists, ['A, B and C', 'A, B y C', 'A, B, C']);
});
