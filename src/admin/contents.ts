import type { Draft } from '../draft/draft.ts';
import { correctionsIn } from '../draft/handling.ts';
import { isList, isUpload, plainText, type Value } from '../fields/value.ts';
import { ENTRY_ID } from '../wizard/stored.ts';
import type { Opened } from './info.ts';
import { isSensitiveInput, isSensitivePath, MASK, withoutSensitive } from './mask.ts';
import { salvage } from './salvage.ts';

// A document as the flat list of texts that a search looks through.

export interface AnswerText {
  /** The field's name; `list.name` for one in a repeating step. */
  readonly name: string;
  readonly text: string;
  readonly sensitive: boolean;
}

export interface Contents {
  readonly id: string;
  readonly playback?: string;
  readonly reference?: string;
  readonly user?: string;
  /** On the route, off it and unfinished alike, then staff's corrections and notes. */
  readonly answers: readonly AnswerText[];
}

/** `marked` names the sensitive fields that the document itself may not know of. */
export function contentsOf({ stored, draft }: Opened, marked: readonly string[]): Contents {
  if (draft) {
    const { id, playback, reference, user } = draft;
    return { id, playback, reference, user, answers: answersIn(draft, [...draft.sensitive, ...marked]) };
  }
  const { values, sensitive, ...head } = salvage(stored.document);
  const names = [...sensitive, ...marked];
  const answers = values
    .filter(({ path }) => path.at(-1) !== ENTRY_ID)
    .map(({ path, text }) => ({
      name: path.join('.'),
      text,
      sensitive: path.some((name) => isSensitiveInput(name, names)),
    }));
  return { id: stored.id, ...head, answers };
}

function answersIn(draft: Draft, sensitiveNames: readonly string[]): AnswerText[] {
  const answers: AnswerText[] = [];
  const add = (name: string, value: Value, withinSensitive: boolean): void => {
    const sensitive = withinSensitive || sensitiveNames.includes(name);
    if (typeof value !== 'object' || value === null || isUpload(value))
      answers.push({ name, text: plainText(value), sensitive });
    else if (isList(value)) for (const item of value) add(name, item, sensitive);
    else
      for (const [key, inner] of Object.entries(value)) if (key !== ENTRY_ID) add(`${name}.${key}`, inner, sensitive);
  };
  for (const [name, value] of draft.values) add(name, value, false);
  for (const { typed } of draft.unfinished.values()) {
    for (const [input, items] of Object.entries(typed)) add(input, items, isSensitiveInput(input, sensitiveNames));
  }
  for (const { path, value } of correctionsIn(draft.handling))
    add(path.replace(/\.\d+\./, '.'), value, isSensitivePath(path, sensitiveNames));
  return [...answers, ...notesIn({ ...draft, sensitive: sensitiveNames })];
}

function notesIn(draft: Draft): AnswerText[] {
  if (draft.handling.length === 0) return [];
  return withoutSensitive(draft, MASK).handling.flatMap((entry) =>
    entry.type === 'note' ? { name: 'staff note', text: entry.text, sensitive: false } : [],
  );
}
