import type { Context } from 'koa';
import type { Role } from '../admin/roles.ts';

export interface StaffMember {
  /** What they sign in with, and what notes and the audit log call them. */
  readonly name: string;
  /** From `koa-sequencer password`. */
  readonly hash: string;
  readonly role: Role;
  /** The only wizards that they get anything of. Default: all. */
  readonly wizards?: readonly string[];
}

export interface AdminOptions {
  /** Default: `'/admin'`. */
  readonly path?: string;
  /** Whoever knows it is an admin. Default: `SEQUENCER_ADMIN_PASSWORD`. */
  readonly password?: string;
  /** Named people, each with a password and a role of their own. */
  readonly staff?: readonly StaffMember[];
  /** Your own check, in place of passwords. Return `true`, or the admin's name for the audit log, to let them in. */
  readonly authorize?: (ctx: Context) => boolean | string | undefined | Promise<boolean | string | undefined>;
}

/** The console's settings once they are complete: there is either `authorize`, or a password or staff or both. */
export type ConsoleSettings = AdminOptions & { readonly path: string };
