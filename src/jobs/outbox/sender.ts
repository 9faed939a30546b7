// What the outbox asks of each way to send something, and how a sender tells it more than "this failed".

import type { Keyring } from '../../access/keyring.ts';
import type { MailLimits } from '../../access/mail-limits.ts';
import { SequencerError } from '../../common/errors.ts';
import type { Delivery, Draft } from '../../draft/draft.ts';
import type { Mailer } from '../mail/mailer.ts';
import type { Message, Renderer } from '../mail/message.ts';
import type { Services } from '../services.ts';

/** What senders work with. Lengths of time are in milliseconds. */
export interface SenderServices extends Services {
  readonly keyring: Keyring;
  readonly publicUrl: URL | undefined;
  readonly templates: Renderer;
  readonly mailer: Mailer | undefined;
  readonly mailLimits: MailLimits;
  /** How many bytes of uploads one message may have attached. */
  readonly attachUpTo: number;
  /** Of a resume link. */
  readonly linkLife: number;
  readonly uploadLinkLife: number;
  /** How long `onComplete` or the mail server may take. */
  readonly deliveryTimeout: number;
}

/** What a sender is told at each attempt. */
export interface Attempted {
  readonly draft: Draft;
  readonly delivery: Delivery;
  readonly signal: AbortSignal;
}

/** Sends one of a draft's deliveries. The outbox decides when, and records how it went. */
export interface Sender {
  /** The delivery in the draft that this sends. */
  readonly target: Delivery['target'];
  /** Names whatever is at the other end. Senders that name the same share one queue. It holds no secret. */
  readonly receiver: string;
  /** How long an attempt may take, in milliseconds. */
  readonly timeout: number;
  /** What has to be set up first, in words. Until then the delivery waits, and no attempt is made. */
  readonly missing?: string;
  /** Whether it is mail to an address that the person typed. */
  readonly isForTypedAddress?: boolean;
  /** Resolves once the receiver has accepted it. After any error but those below, this delivery alone waits. */
  send(attempt: Attempted): Promise<unknown>;
  /** For mail, the message that the draft gives, with links that open nothing. */
  preview?(draft: Draft): Message;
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

/** This one delivery will never be accepted, so it ends. */
export class RefusedError extends SequencerError {}
