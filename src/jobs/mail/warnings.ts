import type { Wizard } from '../../wizard/wizard.ts';
import type { SenderServices } from '../outbox/sender.ts';
import { NO_MAIL_SERVER, NO_PUBLIC_URL } from './settings.ts';

const sendsMail = ({ emails, remind }: Wizard): boolean => emails.length > 0 || remind !== undefined;

function sendsLinks({ emails, remind, webhook }: Wizard): boolean {
  return Boolean(remind || webhook?.uploads || emails.some(({ include }) => include.includes('uploads')));
}

/** What is not set up, and what follows from that. */
export function setUpWarnings({ wizards, mailer, publicUrl }: SenderServices): string[] {
  const namesOf = (isAffected: (wizard: Wizard) => boolean): string =>
    [...wizards.values()]
      .filter(isAffected)
      .map(({ name }) => name)
      .join(', ');
  const [mailing, linking] = [namesOf(sendsMail), namesOf(sendsLinks)];
  const warnings = !mailer && mailing ? [`The mail of ${mailing} will wait. ${NO_MAIL_SERVER}`] : [];
  if (publicUrl) return warnings;
  if (linking) return [...warnings, `Reminders and links to uploads of ${linking} will wait. ${NO_PUBLIC_URL}`];
  return mailer ? [`People cannot have their resume link mailed. ${NO_PUBLIC_URL}`] : warnings;
}
