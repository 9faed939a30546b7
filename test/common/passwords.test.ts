import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hidePasswords } from '../../src/common/passwords.ts';
import { load, yamlOf } from '../support/definitions.ts';

test('the credentials in an address are masked, however they are written', () => {
  for (const credentials of [
    'ada:pw',
    'token',
    ':pw',
    'ada:p/w',
    'ada:p w',
    'ada:p@w',
    'ada:p"w',
    'ada:123',
    'a@b.c:pw',
  ])
    assert.equal(hidePasswords(`Write "smtp://${credentials}@host/a@b".`), 'Write "smtp://***@host/a@b".', credentials);
});

test('so is the part of them before a cut', () => {
  assert.equal(
    hidePasswords('It ends after "https://ada:12". Write "https://ada:12,34@host"'),
    'It ends after "https://***". Write "https://***@host"',
  );
});

test('an address without credentials stays', () => {
  for (const text of ['"https://example.com/@ada"', 'http://localhost:3000/a or ada@example.com', '"http://a:80" b@c'])
    assert.equal(hidePasswords(text), text);
});

test('a warning about a definition is masked too', async () => {
  const form = yamlOf('id: a, title: A, fields: { a: { type: text, label: A } }');
  const { warnings } = await load(`${form}webhook:\n  url: https://ada:hunter2@example.com/in #2\n`);
  assert.match(warnings.join('\n'), /warning: # starts a comment.*https:\/\/\*\*\*@example.com/);
  assert.doesNotMatch(warnings.join('\n'), /hunter2/);
});
