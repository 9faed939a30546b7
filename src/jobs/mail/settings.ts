// Where mail goes: by the `mail` option, or else by the environment.

import type { MailsPerHour } from '../../access/mail-limits.ts';
import { SequencerError } from '../../common/errors.ts';
import type { Size } from '../../common/units.ts';

export interface MailOptions {
  /** The sender, such as `'Housing office <forms@example.com>'`. Default: `SEQUENCER_MAIL_FROM`. */
  readonly from?: string;
  /** An address such as `smtps://user:password@host`, or the options of a nodemailer SMTP transport. Default: `SEQUENCER_SMTP`. */
  readonly smtp?: string | Readonly<Record<string, unknown>>;
  /** How much one message may have attached. Other uploads become links. Default: `'7MB'`. */
  readonly attachUpTo?: Size;
  /** Limits the messages to addresses that people type. */
  readonly perHour?: MailsPerHour;
}

export type MailServer = Required<Pick<MailOptions, 'from' | 'smtp'>>;

export const NO_MAIL_SERVER =
  'No mail server is set up. Set both SEQUENCER_SMTP and SEQUENCER_MAIL_FROM, or the "mail" option.';
export const NO_PUBLIC_URL = 'A link needs the public address. Set "publicUrl" (--public-url).';

/** Nothing unless both the server and the sender are known. */
export function mailServerOf(options: MailOptions = {}): MailServer | undefined {
  const { from = process.env.SEQUENCER_MAIL_FROM?.trim(), smtp = process.env.SEQUENCER_SMTP?.trim() } = options;
  if (smtp && typeof smtp === 'string' && !/^smtps?:\/\//.test(smtp))
    throw new SequencerError('SEQUENCER_SMTP must be an address such as smtps://user:password@mail.example.com.');
  return from && smtp ? { from, smtp } : undefined;
}
