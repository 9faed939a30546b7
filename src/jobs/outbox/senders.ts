// The one list of the ways in which a wizard can send something.

import { SequencerError } from '../../common/errors.ts';
import type { Store } from '../../store/store.ts';
import type { Wizard } from '../../wizard/wizard.ts';
import type { Sender } from './sender.ts';
import { submissionOf } from './submission.ts';
import { webhookSender } from './webhook.ts';

export interface SenderSettings {
  readonly store: Store;
  /** How long `onComplete` may take, in milliseconds. */
  readonly timeout: number;
}

export function sendersOf(wizard: Wizard, settings: SenderSettings): Sender[] {
  const senders: Sender[] = [];
  if (wizard.onComplete) senders.push(onCompleteSender(wizard, settings));
  if (wizard.webhook) senders.push(webhookSender(wizard.webhook));
  return senders;
}

function onCompleteSender(wizard: Wizard, { store, timeout }: SenderSettings): Sender {
  return {
    target: 'onComplete',
    receiver: `onComplete of ${wizard.name}`,
    timeout,
    send: async (draft, signal) =>
      wizard.onComplete?.({
        ...submissionOf(draft, 'onComplete'),
        signal,
        async openUpload(upload) {
          const content = await store.readUpload(draft, upload.id);
          if (content) return content;
          throw new SequencerError(`Upload ${upload.id} of ${draft.wizard}/${draft.id} is not in the store.`);
        },
      }),
  };
}
