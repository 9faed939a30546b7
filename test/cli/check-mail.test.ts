import assert from 'node:assert/strict';
import { test } from 'node:test';
import { run } from '../support/command.ts';
import { fileWith } from '../support/definitions.ts';
import { answer, FROM, startMailServer } from '../support/mail.ts';

const CHECK = ['check', '--mail', 'ada@example.com'];
const through = (address) => ({ env: { SEQUENCER_SMTP: address, SEQUENCER_MAIL_FROM: FROM } });

test('check --mail sends a message, by the environment or the configuration', async (t) => {
  const smtp = await startMailServer(t);
  assert.match((await run(CHECK, through(smtp.mail.smtp))).stdout, /took a test message/);
  assert.equal((await run([...CHECK, '--config', fileWith(JSON.stringify({ mail: smtp.mail }))])).code, 0);
  assert.deepEqual(smtp.recipients(), ['ada@example.com', 'ada@example.com']);
});

test('check --mail explains a failure, and keeps the password to itself', async (t) => {
  const smtp = await startMailServer(t, { onAuth: (_given, _session, done) => done(answer(535, 'No')) });
  const stopped = await startMailServer(t);
  await stopped.stop();
  smtp.onRecipient = () => answer(550, 'No such user');
  for (const [address, cause] of [
    ['', /Set both SEQUENCER_SMTP and SEQUENCER_MAIL_FROM/],
    ['club:hunter2@127.0.0.1', /must be an address such as smtps:/],
    [stopped.mail.smtp, /could not be reached: .*ECONNREFUSED/],
    [smtp.mail.smtp.replace('smtp:', 'smtps:'), /does not speak TLS on this port/],
    [smtp.mail.smtp.replace('//', '//club:hunter2@'), /did not accept the sign-in: 535/],
    [smtp.mail.smtp, /refused the message: 550 No such user/],
  ]) {
    const { code, stderr } = await run(CHECK, through(address));
    assert.equal(code, 1);
    assert.match(stderr, cause);
    assert.doesNotMatch(stderr, /hunter2/);
  }
});
