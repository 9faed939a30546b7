// What the console, the printable page and exports call a draft's status.

import { STATE_WORDS } from './handling.ts';
import type { DraftInfo } from './info.ts';

export const STATUS_WORDS = {
  completed: 'Submitted',
  draft: 'Unfinished',
  undelivered: 'Undelivered',
  archived: 'Archived',
  damaged: 'Damaged',
} as const;

export function statusInWords({ status }: DraftInfo): string {
  return STATUS_WORDS[status];
}

export function handlingInWords({ handling }: DraftInfo): string | undefined {
  return handling && STATE_WORDS[handling];
}
