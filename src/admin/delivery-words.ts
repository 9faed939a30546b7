import type { Delivery } from '../draft/draft.ts';
import { stateOf } from '../jobs/outbox/retry.ts';
import { zonedTime } from './times.ts';

/** How a delivery stands, for an admin to read. */
export function describeDelivery(delivery: Delivery, zone = 'UTC'): string {
  const { delivered, next, error } = delivery;
  switch (stateOf(delivery)) {
    case 'queued':
      return 'Queued';
    case 'under way':
      return 'Under way';
    case 'failed':
      return `Failed: ${error} Next attempt: ${zonedTime(next, zone)}`;
    case 'requested':
      return `Failed: ${error} Another attempt has been asked for.`;
    case 'stopped':
      return error ? `Stopped: ${error}` : 'Stopped';
    case 'waiting':
      return `Waiting for set-up: ${error}`;
    case 'refused':
      return `Refused for good: ${error}`;
    case 'delivered':
      return `Delivered ${zonedTime(delivered, zone)}`;
  }
}
