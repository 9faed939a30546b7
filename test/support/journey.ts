import { english } from '../../src/common/locale.ts';
import { newDraft } from '../../src/draft/draft.ts';
import { isUpload } from '../../src/fields/value.ts';
import { applyCommand } from '../../src/journey/apply.ts';
import { Journey } from '../../src/journey/journey.ts';
import { placeAt, splitKey } from '../../src/wizard/place.ts';

// The rules of a form as functions, with no server and no store.

export const begin = (wizard) =>
  new Journey(wizard, newDraft({ wizard: wizard.name, id: '3f2c8a90-6b1d-4e7a-8c45-9d0e1f2a3b4c' }, new Date()));

/** Applies a command, and counts the save as a store would. */
export function play(journey, command) {
  const { draft, outcome } = applyCommand(journey, command);
  if (!draft || draft === journey.draft) return { journey: draft && journey, outcome };
  return { journey: new Journey(journey.wizard, { ...draft, revision: draft.revision + 1 }), outcome };
}

/** Sends a page, named `step` or `step/entry`, with text and new files by input name. */
export function send(journey, type, key, inputs = {}, writer = {}, more = {}) {
  const { stepId, entry } = splitKey(key);
  const typed = Object.fromEntries(Object.entries(inputs).map(([name, value]) => [name, [value].flat()]));
  return play(journey, {
    type,
    place: placeAt(journey.wizard, stepId, entry),
    typed,
    reader: english,
    writer: { tab: 'tab', at: 1, revision: journey.draft.revision, ...writer },
    added: Object.values(inputs).filter(isUpload),
    refused: new Map(),
    found: new Map(),
    ...more,
  });
}
