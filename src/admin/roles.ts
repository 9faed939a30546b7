// Who may do what. Each role may also do all that those before it may.

import { SequencerError } from '../common/errors.ts';

export const roles = ['reader', 'caseworker', 'admin'] as const;
export type Role = (typeof roles)[number];

export interface Rights {
  /** Default: `'admin'`. */
  readonly role?: Role;
  /** The only wizards that exist for them. Default: all. */
  readonly wizards?: readonly string[];
}

/** A recording, a resume link and the search for one person all give sensitive answers away, so they count as revealing. */
const POWERS = {
  handle: { role: 'caseworker', words: 'change or handle a submission' },
  reveal: { role: 'admin', words: 'do what shows sensitive answers' },
  purge: { role: 'admin', words: 'delete' },
  import: { role: 'admin', words: 'bring in drafts' },
  audit: { role: 'admin', words: 'read the audit log' },
  sweep: { role: 'admin', words: 'run the clean-up' },
} as const satisfies Record<string, { role: Role; words: string }>;

export type Power = keyof typeof POWERS;

export class NotAllowedError extends SequencerError {}

export function may({ role = 'admin', wizards }: Rights, power: Power): boolean {
  if (power === 'sweep' && wizards) return false;
  return roles.indexOf(role) >= roles.indexOf(POWERS[power].role);
}

export function insistOnPower(rights: Rights, power: Power): void {
  if (may(rights, power)) return;
  const { role, words } = POWERS[power];
  const who = role === 'admin' ? 'an admin' : 'a caseworker or an admin';
  throw new NotAllowedError(`Only ${who}${power === 'sweep' ? ' of all forms' : ''} may ${words}.`);
}

/** What both allow, so that rights can be narrowed and never widened. */
export function narrowed(held: Rights, asked: Rights): Rights {
  return {
    role: roles.find((role) => role === held.role || role === asked.role),
    wizards: held.wizards?.filter((name) => asked.wizards?.includes(name) ?? true) ?? asked.wizards,
  };
}
