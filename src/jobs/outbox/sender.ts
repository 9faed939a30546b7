// What the outbox asks of each way to send something, and how a sender tells it more than "this failed".

import { SequencerError } from '../../common/errors.ts';
import type { Delivery, Draft } from '../../draft/draft.ts';

/** Sends one of a wizard's deliveries. The outbox decides when, and records how it went. */
export interface Sender {
  /** The delivery in a draft that this sends. Unique among a wizard's senders. */
  readonly target: Delivery['target'];
  /** Names whatever is at the other end. Senders that name the same share one queue. It holds no secret. */
  readonly receiver: string;
  /** How long an attempt may take, in milliseconds. */
  readonly timeout: number;
  /** Resolves once the receiver has accepted it. After any error but those below, this delivery alone waits. */
  send(draft: Draft, signal: AbortSignal): Promise<unknown>;
}

/** The receiver has too much to do, so everything for it waits. */
export class ReceiverBusyError extends SequencerError {
  /** The wait that it asked for, if any, in milliseconds. */
  readonly wait: number | undefined;

  constructor(message: string, wait?: number) {
    super(message);
    this.wait = wait;
  }
}

/** The receiver wants nothing more, so everything for it is stopped. */
export class ReceiverGoneError extends SequencerError {}
