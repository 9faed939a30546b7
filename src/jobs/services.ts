import { defaultLogger, type Logger } from '../common/logger.ts';
import type { Store } from '../store/store.ts';
import type { Wizard } from '../wizard/wizard.ts';
import { type Audit, createAudit } from './audit.ts';
import { Events } from './events.ts';
import type { RetentionOptions } from './retention.ts';

/** What the jobs, the pages and the admin's operations all work with. */
export interface Services {
  readonly store: Store;
  /** Today's definitions by name. A reload changes them, and the command line may have none. */
  readonly wizards: ReadonlyMap<string, Wizard>;
  /** A server's rules for all wizards. The command line has none, and follows those in the store. */
  readonly retention?: RetentionOptions;
  /** Whether a server has what it takes to mail a link: a mail server and `publicUrl`. */
  readonly mailsLinks?: boolean;
  readonly audit: Audit;
  readonly events: Events;
  readonly logger: Logger;
}

export function createServices(
  store: Store,
  wizards: ReadonlyMap<string, Wizard>,
  logger: Logger = defaultLogger,
): Services {
  return { store, wizards, logger, audit: createAudit(store), events: new Events(logger) };
}
