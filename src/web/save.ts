import type { Draft } from '../draft/draft.ts';
import { applyRenames } from '../draft/rename.ts';
import { locate } from '../draft/transitions.ts';
import { changeDraft } from '../store/repository.ts';
import { type Route, walk } from '../wizard/route.ts';
import { Refusal } from './refusal.ts';
import type { Visit } from './visit.ts';

/**
 * Applies a change to the visitor's draft as it is now, under its lock, and resolves once that is durable: with
 * whether anything changed. A completed draft never reaches `change`.
 */
export async function save(visit: Visit, change: (draft: Draft, route: Route) => Draft): Promise<boolean> {
  const { site, wizard, standing } = visit;
  let route: Route | undefined;
  let changed = false;
  const saved = await changeDraft(site.store, visit.draft, (stored) => {
    // A draft that was swept or purged a moment ago must not come back, nor may one that an account has just adopted change.
    if (stored ? stored.user !== undefined && stored.user !== visit.user : standing !== 'new')
      throw new Refusal('gone');
    if (stored?.status === 'completed') return stored;
    const before = stored ? applyRenames(stored, wizard) : visit.draft;
    const after = change(before, before === visit.draft ? visit.route : walk(wizard, before));
    if (after === before) return stored;
    if (!stored && !site.mayStart(visit.ctx)) throw new Refusal('busy');

    changed = true;
    const next = {
      ...after,
      user: after.playback ? undefined : visit.user,
      revision: before.revision + 1,
      updated: new Date().toISOString(),
      language: visit.locale.language,
    };
    if (next.status === 'completed') return next;
    route = walk(wizard, next);
    return locate(next, wizard, route);
  });
  if (!saved) return false;
  visit.attach(saved, 'stored', route);
  if (!changed) return false;
  const key = { wizard: wizard.name, id: saved.id };
  if (saved.revision === 1) site.events.emit('started', key);
  site.events.emit('saved', { revision: saved.revision, ...key });
  return true;
}

/** A change that only saves: the draft becomes the visitor's account's, and the one that it saved last. */
export const touch = (draft: Draft): Draft => ({ ...draft });
