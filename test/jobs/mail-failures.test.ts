import assert from 'node:assert/strict';
import { test } from 'node:test';
import { explainFailure } from '../../src/jobs/mail/failures.ts';
import { RefusedError } from '../../src/jobs/outbox/sender.ts';

test('only a 5xx answer about the recipient or the message is a refusal', () => {
  for (const [command, response, isRefusal] of [
    ['RCPT TO', '550 No such user', true],
    ['RCPT TO', '550 <sender@relay.example>: no such user', true],
    ['RCPT TO', '550 5.1.1 User unknown in relay recipient table', true],
    ['RCPT TO', '552 5.2.2 Mailbox full', true],
    ['DATA', '554 5.7.1 Message rejected as spam', true],
    ['MAIL FROM', '552 5.3.4 Message too big', true],
    ['RCPT TO', '450 Greylisted', false],
    ['RCPT TO', '530 5.7.0 Sign in first', false],
    ['RCPT TO', '554 5.7.1 <a@example.com>: Relay access denied', false],
    ['RCPT TO', '553 5.7.1 Sender address rejected: not owned by user', false],
    ['DATA', '554 Message rejected: Email address is not verified', false],
    ['DATA', '550 5.4.5 Daily user sending limit exceeded', false],
    ['MAIL FROM', '550 No', false],
    ['AUTH PLAIN', '535 5.7.8 No', false],
    ['CONN', '554 No service', false],
  ]) {
    const error = explainFailure({ command, response, responseCode: Number.parseInt(response, 10) });
    assert.equal(error instanceof RefusedError, isRefusal, response);
    assert.doesNotMatch(error.message, /@/);
  }
});
