// The commands that bring what was typed on a page.

import type { Draft } from '../draft/draft.ts';
import {
  dropUnfinished,
  dropUpload,
  isAnswered,
  keepUnfinished,
  matchesStored,
  saveAnswers,
  withoutBlanks,
} from '../draft/transitions.ts';
import type { Problem } from '../fields/field.ts';
import { type Typed, uploadsIn } from '../fields/value.ts';
import { reachable } from '../wizard/navigation.ts';
import type { PageState, Problems } from '../wizard/page-state.ts';
import {
  type AnswerPage,
  type Applied,
  type Autosave,
  CONFLICT,
  type KeepInput,
  OUT_OF_ORDER,
  type PageInput,
  SAVED,
} from './commands.ts';
import type { Journey } from './journey.ts';
import { inputsSaved, inputsShown, readPage } from './page-inputs.ts';
import { compareTabs, isOvertaken, settleTabs } from './two-tabs.ts';

export function answerPage(journey: Journey, command: AnswerPage): Applied {
  const { draft } = journey;
  const { place, writer, found } = command;
  if (place.step.exit) return { draft, outcome: OUT_OF_ORDER };
  const page = readPage(journey, command);
  const problems = new Map([
    ...page.problems,
    ...found,
    ...refusedFiles(command, page),
    ...listIsFull(journey, command),
  ]);
  return unlessChangedElsewhere(journey, command, page, problems, () =>
    problems.size === 0 ? saveAnswers(draft, place, page, writer) : keep(journey, draft, command, page),
  );
}

export function keepInput(journey: Journey, command: KeepInput): Applied {
  const { draft } = journey;
  const { place, reader, removedUpload } = command;
  const page = readPage(journey, command);
  return unlessChangedElsewhere(journey, command, page, refusedFiles(command, page), () => {
    const isOnPage =
      removedUpload && uploadsIn(inputsShown(journey, place, reader)).some(({ id }) => id === removedUpload);
    return keep(journey, isOnPage ? dropUpload(draft, removedUpload) : draft, command, page);
  });
}

export function autosave(journey: Journey, command: Autosave): Applied {
  const { draft } = journey;
  if (isOvertaken(draft, command)) return { draft, outcome: CONFLICT };
  return { draft: keep(journey, draft, command, readPage(journey, command)), outcome: SAVED };
}

function unlessChangedElsewhere(
  journey: Journey,
  input: PageInput,
  page: PageState,
  problems: Problems,
  write: () => Draft,
): Applied {
  const { draft } = journey;
  const outcome = problems.size > 0 ? ({ type: 'invalid', problems, place: input.place } as const) : SAVED;
  switch (settleTabs(compareTabs(draft, input, page))) {
    case 'write':
      return { draft: write(), outcome };
    case 'leave':
      return { draft, outcome };
    case 'ask':
      return { draft, outcome: CONFLICT };
    case 'keep and ask':
      return { draft: keep(journey, draft, input, page), outcome: CONFLICT };
  }
}

const isBlank = (typed: Typed): boolean => Object.keys(withoutBlanks(typed)).length === 0;

/** Keeps what was typed without counting it, unless the page would come back the same without it. */
function keep(journey: Journey, draft: Draft, { place, typed, reader, writer }: PageInput, page: PageState): Draft {
  const addsNothing = isAnswered(draft, place)
    ? matchesStored(draft, place, page)
    : isBlank(typed) && isBlank(inputsSaved(journey, place, reader));
  if (addsNothing) return dropUnfinished(draft, place);
  return keepUnfinished(draft, place, { typed, language: reader.language }, writer);
}

/** A wrong file in a field that does not apply is nobody's problem. */
function refusedFiles({ refused }: PageInput, { fields }: PageState): Problems {
  return new Map([...refused].filter(([name]) => fields.some((field) => field.name === name)));
}

function listIsFull(journey: Journey, { place, reader }: PageInput): [string, Problem][] {
  const { list } = place.step;
  if (!list) return [];
  const entries = reachable(journey, { step: list })?.entries ?? [];
  const { max } = list.repeat;
  if (entries.length < max || entries.some(({ id }) => id === place.entry)) return [];
  return [['', { code: 'max', text: reader.say('repeat.max', { limit: max }) }]];
}
