import type { Keyring } from '../access/keyring.ts';
import type { Services } from '../jobs/services.ts';
import type { Templates } from './templates.ts';

/** What the forms and the console both need, and what outlives a request. */
export interface HttpServices extends Services {
  readonly keyring: Keyring;
  /** Replaced when the `views` folder is reloaded. */
  templates: Templates;
  readonly publicUrl: URL | undefined;
  /** Logs a warning the first time that it is given. */
  warnOnce(message: string): void;
}
