// The resume links that a draft holds, each as the hash of its token.

import type { Draft, Link } from './draft.ts';

const MOST_LINKS = 50;
const MAILS_PER_HOUR = 3;

export function liveLinks(draft: Draft, now: Date): Link[] {
  return draft.links.filter(({ expires }) => Date.parse(expires) > now.getTime());
}

export function addLink(draft: Draft, link: Link, now: Date): Draft {
  return { ...draft, links: [...liveLinks(draft, now), link].slice(-MOST_LINKS) };
}

function mailedLately(draft: Draft, now: Date): string[] {
  return draft.mailed.filter((time) => now.getTime() - Date.parse(time) < 3_600_000);
}

export function mayMailLink(draft: Draft, now: Date): boolean {
  return mailedLately(draft, now).length < MAILS_PER_HOUR;
}

export function noteMailedLink(draft: Draft, now: Date): Draft {
  return { ...draft, mailed: [...mailedLately(draft, now), now.toISOString()] };
}
