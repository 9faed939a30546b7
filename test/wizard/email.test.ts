import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load, yamlOf } from '../support/definitions.ts';

const FORM = yamlOf(
  `id: a, title: A, fields: { email: { type: email, label: E }, age: { type: number, label: A },
    iban: { type: text, label: I, sensitive: true }, score: { type: number, label: S, hidden: true, value: 1 } }`,
);

test('a mistake in a message is named, with its line', async () => {
  for (const [yaml, expected] of [
    ['email: { to: a@example.com }', /must be a list/],
    ['email: [{ subject: Hello }]', /email 1 needs "to"/],
    ['email: [{ to: a@example.com, cc: b@example.com }]', /unknown key "cc"/],
    ['email: [{ to: "a@example.com, b@example.com" }]', /must be one address.*write a list/],
    ['email: [{ to: "{{email}}@example.com" }]', /must be one address, or one whole answer/],
    ['email: [{ to: "{{emial}}" }]', /quotes "emial".*Did you mean "email"/],
    ['email: [{ to: "{{age}}" }]', /cannot hold an e-mail address/],
    ['email: [{ to: a@example.com, replyTo: nobody }]', /"replyTo" of email 1 must be one address/],
    ['email: [{ to: a@example.com, subject: "{{refrence}}" }]', /Did you mean "reference"/],
    ['email: [{ to: a@example.com, include: [answer] }]', /cannot include "answer".*Did you mean "answers"/],
    ['email: [{ to: a@example.com, include: [iban] }]', /includes neither/],
    ['email: [{ to: a@example.com, when: aeg > 3 }]', /"when" of email 1.*Did you mean "age"/],
    ['remind: { to: "{{mail}}", before: 7d }', /the reminder quotes "mail"/],
    ['remind: { to: "{{email}}", before: 7 }', /length of time/],
    ['webhook: { uploads: true }', /either "url" or "urlEnv"/],
    ['webhook: { url: "https://example.com", urlEnv: HOOK }', /either "url" or "urlEnv"/],
  ]) {
    await assert.rejects(load(FORM + yaml), ({ message }) => {
      assert.match(message, /form\.yaml:6: /);
      assert.match(message, expected);
      return true;
    });
  }
});

test('what would not work as meant is warned of', async () => {
  for (const [yaml, expected] of [
    ['email: [{ to: "{{email}}", text: "{{score}}" }]', /hidden answer "score" is left blank/],
    ['remind: { to: "{{email}}", before: 7d }\nretention: { drafts: keep }', /no reminder is ever sent/],
    ['remind: { to: "{{email}}", before: 7d }\nretention: { drafts: { deleteAfter: 1w } }', /as soon as one is saved/],
  ])
    assert.match((await load(FORM + yaml)).warnings.join(), expected);
});

test('a subject keeps its spelling', async () => {
  assert.equal((await load(`${FORM}email: [{ to: a@example.com, subject: 1.10 }]`)).emails[0].subject, '1.10');
});
