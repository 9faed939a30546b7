// Tells from a mail server's answer whose fault a failure is: the message's, the set-up's, or nobody's for long.

import type { NodemailerError } from 'nodemailer';
import { messageOf, SequencerError } from '../../common/errors.ts';
import { ReceiverBusyError, RefusedError } from '../outbox/sender.ts';

const BUSY = 421;
const TOO_LARGE = 552;
const NEEDS_SIGN_IN = [530, 534, 535, 538];
/** The statuses of RFC 3463 that blame the recipient's address or mailbox. */
const ABOUT_RECIPIENT = /^\d{3}[ -]5\.(1\.([1-46]|10)|2\.[1-3])\b/;
/** Many servers turn away a client or a sender only once they have been told a recipient, and in words alone. */
const ABOUT_SET_UP =
  /relay|authenticat|authori[sz]|sender|send as|from address|client host|\bhelo\b|starttls|not verified|(daily|sending) .*(quota|limit)/i;

/** The error to record and to log in place of nodemailer's. */
export function explainFailure(error: unknown): SequencerError {
  const { code, command, response, responseCode = 0 }: Partial<NodemailerError> = Object(error);
  const said = withoutAddresses(response ?? messageOf(error));
  if (isRefusal(responseCode, command, said) || (code === 'EMESSAGE' && !response))
    return new RefusedError(`The mail server refused the message: ${said}`);
  if (responseCode === BUSY) return new ReceiverBusyError(`The mail server is busy: ${said}`);
  if (code === 'EAUTH' || NEEDS_SIGN_IN.includes(responseCode))
    return failure('The mail server did not accept the sign-in', said, 'Check the user name and the password.');
  if (responseCode >= 500)
    return failure(
      'The mail server takes no mail from here',
      said,
      'Check the sender, and that it may use this server.',
    );
  if (responseCode >= 400) return failure('The mail server cannot take the message yet', said);
  if (/wrong version number|packet length too long/.test(said))
    return new SequencerError('The mail server does not speak TLS on this port. Use smtp:// for port 587 or 25.');
  if (code === 'ETLS' || /certificate/i.test(said))
    return failure('No secure connection to the mail server could be made', said, 'Check its name and certificate.');
  const advice = 'Check its host and port, and that port 465 has smtps://.';
  const isUnreachable = ['ESOCKET', 'ECONNECTION', 'EDNS', 'ETIMEDOUT', 'EABORT'].includes(code ?? '');
  return isUnreachable
    ? failure('The mail server could not be reached', said, advice)
    : failure('Sending failed', said);
}

function isRefusal(status: number, command: string | undefined, said: string): boolean {
  if (status < 500 || NEEDS_SIGN_IN.includes(status)) return false;
  if (command === 'MAIL FROM') return status === TOO_LARGE;
  const isAboutMessage = command === 'RCPT TO' || command === 'DATA';
  return isAboutMessage && (ABOUT_RECIPIENT.test(said) || !ABOUT_SET_UP.test(said));
}

/** Servers repeat the recipient's address, which is an answer. */
function withoutAddresses(text: string): string {
  const words = text.slice(0, 1000).trim().split(/\s+/);
  return words.map((word) => (word.includes('@') ? '(address)' : word)).join(' ');
}

function failure(what: string, said: string, advice = ''): SequencerError {
  return new SequencerError(`${what}: ${said.replace(/\.$/, '')}. ${advice}`.trim());
}
