import { hasCode, SequencerError } from '../common/errors.ts';

export interface MailOptions {
  /** The sender, such as `'Housing office <forms@example.com>'`. */
  readonly from: string;
  /** An address such as `smtps://user:password@host`, or the options of a nodemailer SMTP transport. */
  readonly smtp: string | Readonly<Record<string, unknown>>;
}

export interface Mailer {
  send(to: string, subject: string, text: string): Promise<void>;
  close(): void;
}

export async function createMailer({ from, smtp }: MailOptions): Promise<Mailer> {
  const { default: nodemailer } = await import('nodemailer').catch((error) => {
    throw hasCode(error, 'ERR_MODULE_NOT_FOUND')
      ? new SequencerError('"mail" needs nodemailer. Install it: npm install nodemailer')
      : error;
  });
  // Someone is waiting for the page, and nodemailer's own time-outs run to minutes.
  const patience = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 20_000 };
  const transport = nodemailer.createTransport({ ...patience, ...(typeof smtp === 'string' ? { url: smtp } : smtp) });
  return {
    async send(address, subject, text) {
      await transport.sendMail({
        from,
        to: { name: '', address },
        subject,
        text,
        headers: { 'Auto-Submitted': 'auto-generated' },
      });
    },
    close: () => transport.close(),
  };
}
