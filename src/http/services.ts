import type { SenderServices } from '../jobs/outbox/sender.ts';
import type { Templates } from './templates.ts';

/** What the forms and the console both need, and what outlives a request. */
export interface HttpServices extends SenderServices {
  /** Replaced when the `views` folder is reloaded. */
  templates: Templates;
  /** Logs a warning the first time that it is given. */
  warnOnce(message: string): void;
}
