// From a draft to what the inputs of a page hold, and from inputs to answers.

import { storedOn } from '../draft/transitions.ts';
import { type Reader, readField } from '../fields/field.ts';
import type { Typed } from '../fields/value.ts';
import { localeCalled } from '../wizard/languages.ts';
import { reachable } from '../wizard/navigation.ts';
import { evaluatePage, isAsked, type PageState } from '../wizard/page-state.ts';
import { keyOf, type Place } from '../wizard/place.ts';
import { scopeAt } from '../wizard/route.ts';
import type { PageInput } from './commands.ts';
import type { Journey } from './journey.ts';

/** What a page shows when it is opened: unfinished input, else its answers, else its defaults. */
export function inputsShown(journey: Journey, place: Place, reader: Reader): Typed {
  const unfinished = journey.draft.unfinished.get(keyOf(place));
  if (!unfinished) return inputsSaved(journey, place, reader);
  const original = localeCalled(journey.wizard, unfinished.language);
  if (!original || original.language === reader.language) return unfinished.typed;

  const translated = place.step.fields.filter(isAsked).map((field) => {
    const read = field.type.read(unfinished.typed, field, { ...reader, ...original });
    return read && !read.problem ? field.type.write(read.value, field, reader) : {};
  });
  return Object.assign({}, unfinished.typed, ...translated);
}

/** A page's answers as inputs. A default stands in, unless the person was asked and chose to leave the field blank. */
export function inputsSaved(journey: Journey, place: Place, reader: Reader): Typed {
  const stored = storedOn(journey.draft, place);
  const asked = new Set(reachable(journey, place)?.fields.map(({ name }) => name));
  const inputs = place.step.fields.filter(isAsked).map((field) => {
    const leftBlank = field.optional && asked.has(field.name);
    const value = stored[field.name] ?? (leftBlank ? undefined : field.default);
    return value === undefined ? {} : field.type.write(value, field, reader);
  });
  return Object.assign({}, ...inputs);
}

/** It adds the page's answers to `scope`. */
export function readPage(
  { draft, route }: Journey,
  { place, typed, reader }: Pick<PageInput, 'place' | 'typed' | 'reader'>,
  scope = scopeAt(route, place),
): PageState {
  return evaluatePage(place.step.fields, scope, {
    stored: (name) => storedOn(draft, place)[name],
    typed: (field) => readField(field, typed, reader, scope),
  });
}
