import type { Context } from 'koa';

export interface AdminOptions {
  /** Default: `'/admin'`. */
  readonly path?: string;
  /** Default: `SEQUENCER_ADMIN_PASSWORD`. */
  readonly password?: string;
  /** Your own check, in place of the password. Return `true`, or the admin's name for the audit log, to let them in. */
  readonly authorize?: (ctx: Context) => boolean | string | undefined | Promise<boolean | string | undefined>;
}

/** The console's settings once they are complete: there is either a password or `authorize`. */
export type ConsoleSettings = AdminOptions & { readonly path: string };
