// A draft's mail, as it would be sent with today's definition.

import type { Delivery, Draft } from '../draft/draft.ts';
import type { Message } from '../jobs/mail/message.ts';
import type { Outbox } from '../jobs/outbox/outbox.ts';
import { MASK, markSensitive, withoutSensitive } from './mask.ts';

export interface DraftMessage extends Message {
  readonly delivery: Delivery;
}

/** Sensitive answers are masked, among them the `marked` ones, and the links open nothing. */
export function messagesOf(outbox: Outbox, draft: Draft, marked: readonly string[]): DraftMessage[] {
  const masked = withoutSensitive(markSensitive(draft, marked), MASK);
  return masked.deliveries.flatMap((delivery) => {
    const message = outbox.senderFor(draft, delivery.target)?.preview?.(masked);
    return message ? [{ ...message, delivery }] : [];
  });
}
