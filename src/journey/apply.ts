// The rules of a form: from a draft and a command to the new draft and an outcome. Pure.

import type { Draft } from '../draft/draft.ts';
import { addLink, mayMailLink, noteMailedLink } from '../draft/links.ts';
import {
  complete,
  dropUnfinished,
  markSubmitted,
  removeEntry,
  reopen,
  setBasis,
  setLookup,
  setValue,
} from '../draft/transitions.ts';
import { isHeldByLookup } from '../wizard/lookup.ts';
import { reachable } from '../wizard/navigation.ts';
import { keyOf, namesOf, type Place } from '../wizard/place.ts';
import { digestOf } from '../wizard/stored.ts';
import type { Objection } from '../wizard/validate.ts';
import type { Step } from '../wizard/wizard.ts';
import { type Applied, CONFLICT, type Command, type HandleStep, OUT_OF_ORDER, SAVED, type Submit } from './commands.ts';
import type { Journey } from './journey.ts';
import { answerPage, autosave, keepInput } from './page-commands.ts';

const saved = (draft: Draft | undefined): Applied => ({ draft, outcome: SAVED });

export function applyCommand(journey: Journey, command: Command): Applied {
  const { draft } = journey;
  const place = placeOf(command);
  if (draft.status === 'completed') return { draft, outcome: OUT_OF_ORDER };
  const open = place && reachable(journey, place);
  const lacksItsForm = open && 'typed' in command && isHeldByLookup(open);
  if ((place && !open) || lacksItsForm) return { draft, outcome: OUT_OF_ORDER };

  switch (command.type) {
    case 'answer-page':
      return answerPage(journey, command);
    case 'keep-input':
      return keepInput(journey, command);
    case 'autosave':
      return autosave(journey, command);
    case 'discard-input': {
      const isOwn = draft.unfinished.get(keyOf(command.place))?.tab === command.writer.tab;
      return saved(isOwn ? dropUnfinished(draft, command.place) : draft);
    }
    case 'remove-entry':
      return saved(removeEntry(draft, command.list, command.entry, command.writer));
    case 'finish-list':
      return finishList(journey, command.list);
    case 'note-lookup': {
      const isAwaited = reachable(journey, command.place)?.awaits === command.lookup.inputs;
      return isAwaited ? saved(setLookup(draft, command.place, command.lookup)) : { draft, outcome: CONFLICT };
    }
    case 'handle-step':
      return saved(handleStep(journey, command));
    case 'submit':
      return submit(journey, command);
    case 'add-link':
      return saved(addLink(draft, command.link, command.now));
    case 'mail-link':
      return mayMailLink(draft, command.now) ? saved(noteMailedLink(draft, command.now)) : { draft, outcome: CONFLICT };
    case 'claim':
      return saved({ ...draft });
    case 'start-again':
      return saved(undefined);
  }
}

/** The page that must be open for a command. */
function placeOf(command: Command): Place | undefined {
  if ('place' in command) return command.place;
  if ('list' in command) return { step: command.list };
  return 'step' in command ? { step: command.step } : undefined;
}

function finishList(journey: Journey, list: Step): Applied {
  const { draft } = journey;
  const place = { step: list };
  const problems = reachable(journey, place)?.problems;
  return problems?.size ? { draft, outcome: { type: 'invalid', problems, place } } : saved(markSubmitted(draft, list));
}

/** A value that no field declares belongs to the step, and counts only while that is on the route. */
export function handleStep({ wizard, draft }: Journey, { step, values, done }: HandleStep): Draft {
  const declared = new Set(wizard.steps.flatMap(namesOf));
  let changed = draft;
  for (const [name, value] of values) changed = setValue(changed, name, value, declared.has(name) ? undefined : step);
  if (!done) return changed;
  return markSubmitted(setBasis(dropUnfinished(changed, { step }), step, done.basis), step);
}

function submit(journey: Journey, { digest, objection, receipt, closure }: Submit): Applied {
  const { wizard, draft, route } = journey;
  if (closure) return { draft, outcome: { type: 'closed', closure } };
  if (route.current) return { draft, outcome: OUT_OF_ORDER };
  if (digestOf(route.answers) !== digest) return { draft, outcome: CONFLICT };
  return objection ? refuseSubmission(journey, objection) : saved(complete(draft, wizard, route, receipt));
}

/** In strict order the person could not go back by themselves, so the step at fault is opened again. */
function refuseSubmission(journey: Journey, { problems, place }: Objection): Applied {
  const { wizard, draft } = journey;
  const owner = [...problems.keys()].map((name) => stepAsking(journey, name)).find(Boolean);
  const atFault = place ?? (owner && { step: owner });
  if (wizard.order !== 'strict' || !atFault) return { draft, outcome: { type: 'invalid', problems, place } };
  const reopened = reopen(draft, atFault.step.list ?? atFault.step);
  return { draft: reopened, outcome: { type: 'invalid', problems, place: atFault } };
}

export function stepAsking({ route }: Journey, name: string): Step | undefined {
  return route.steps.find(({ step }) => namesOf(step).includes(name))?.step;
}
