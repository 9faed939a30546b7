import { isDeepStrictEqual } from 'node:util';
import { type Draft, uploadsOf } from '../../draft/draft.ts';
import {
  changedElsewhere,
  dropUnfinished,
  dropUpload,
  isAnswered,
  keepUnfinished,
  keyOf,
  matchesStored,
  overtaken,
  type Page,
  saveAnswers,
  typedElsewhere,
  type Writer,
  withoutBlanks,
} from '../../draft/transitions.ts';
import { type Typed, uploadsIn } from '../../fields/value.ts';
import { reachable } from '../../wizard/navigation.ts';
import { type Route, type Sheet, type Stop, sceneAt, storedEntries } from '../../wizard/route.ts';
import { type Problems, validateSheet } from '../../wizard/validate.ts';
import { redirect } from '../http.ts';
import { posted, readSheet, savedOn, typedOn, writerOf } from '../input.ts';
import type { Intake } from '../intake.ts';
import { validatorFailed } from '../refusal.ts';
import { steer } from '../render.ts';
import { save } from '../save.ts';
import type { Visit } from '../visit.ts';
import { saveForLater } from './later.ts';
import { moveOn } from './review.ts';
import { backFrom, changing, showErrors, showForm } from './step-page.ts';

/** One POST of a step's form, read but not yet saved. */
interface Post {
  readonly visit: Visit;
  readonly page: Page;
  readonly typed: Typed;
  readonly sheet: Sheet;
  readonly writer: Writer;
  readonly intake: Intake;
}

export async function postForm(visit: Visit, stop: Stop, page: Page, intake: Intake): Promise<void> {
  const { ctx, form } = visit;
  const scene = sceneAt(visit.route, stop);
  const { typed, refused } = posted(visit, page, intake);
  const sheet = readSheet(visit, page.step, typed, scene);
  const post = { visit, page, typed, sheet, intake, writer: writerOf(visit) };
  const removed = form.get('_remove');
  const action = removed ? 'stay' : form.get('_action');
  const here = (): string => visit.href(page.step.id, { entry: page.entry, ...changing(visit) });

  if (action === 'peek') {
    ctx.body = sheet.fields.map(({ name }) => name);
    return;
  }
  if (action === 'autosave') return autosave(post);
  if (action === 'discard') {
    await save(visit, (draft) =>
      draft.unfinished.get(keyOf(page))?.tab === post.writer.tab ? dropUnfinished(draft, page) : draft,
    );
    return redirect(ctx, here());
  }

  const submitting = !['back', 'later', 'stay'].includes(action ?? '');
  if (submitting && page.step.exit) return steer(visit);
  const found = submitting ? await validateSheet(page.step, sheet, scene.answers).catch(validatorFailed) : [];
  const applies = ([name]: [string, unknown]): boolean => sheet.fields.some((field) => field.name === name);
  const problems = new Map([...found, ...[...refused].filter(applies)]);
  const write = (draft: Draft): Draft => {
    if (submitting) for (const [name, problem] of overflow(visit, draft, page)) problems.set(name, problem);
    if (submitting && problems.size === 0) return saveAnswers(draft, page, sheet, post.writer);
    return keep(removed && isOnPage(post, removed) ? dropUpload(draft, removed) : draft, post);
  };
  const outcome = await saveUnlessChanged(post, write);
  const now = reachable(visit.wizard, visit.route, page.step.id);

  if (outcome === 'closed') return steer(visit);
  if (now && (outcome === 'conflict' || problems.size > 0))
    return showAgain(post, now, outcome === 'conflict' ? undefined : problems);
  if (action === 'later') return saveForLater(visit);
  if (action === 'stay') return redirect(ctx, here());
  if (page.entry && (submitting || now?.entries.length))
    return redirect(ctx, visit.href(page.step.id, changing(visit)));
  if (submitting) return moveOn(visit, stop);
  const back = now && backFrom(visit, now);
  return back ? redirect(ctx, back) : steer(visit);
}

function isOnPage({ visit, page }: Post, upload: string): boolean {
  return uploadsIn(typedOn(visit, page)).some(({ id }) => id === upload);
}

/** Keeps what was typed without counting it, unless it only repeats the saved answers. */
function keep(draft: Draft, post: Post): Draft {
  const { visit, page, typed, writer } = post;
  if (repeatsAnswers(draft, post)) return dropUnfinished(draft, page);
  const isBlank = (input: Typed): boolean => Object.keys(withoutBlanks(input)).length === 0;
  // A blank page is worth keeping if it would otherwise come back with its defaults.
  if (isBlank(typed) && !isAnswered(draft, page) && isBlank(savedOn(visit, page))) return dropUnfinished(draft, page);
  return keepUnfinished(draft, page, { typed, language: visit.locale.language }, writer);
}

function repeatsAnswers(draft: Draft, { page, sheet }: Post): boolean {
  return isAnswered(draft, page) && matchesStored(draft, page, sheet);
}

/** A new entry for a list that is full. */
function overflow({ locale }: Visit, draft: Draft, page: Page): Problems {
  const { repeat } = page.step;
  if (!repeat || isAnswered(draft, page) || storedEntries(draft.values.get(repeat.name)).length < repeat.max)
    return new Map();
  return new Map([['', { code: 'max', text: locale.say('repeat.max', { limit: repeat.max }) }]]);
}

function isOpen({ visit, page }: Post, route: Route): boolean {
  return reachable(visit.wizard, route, page.step.id) !== undefined;
}

/** Whether the post refers to a file that another tab has removed since the request began. */
function lostFile(draft: Draft, { typed, intake }: Post): boolean {
  const files = uploadsIn(typed);
  const present = files.length > 0 ? [...uploadsOf(draft), ...intake.received.map(({ upload }) => upload)] : [];
  return files.some(({ id }) => !present.some((upload) => upload.id === id));
}

/** The draft may have changed since the request began, so the rules are applied to it as it is under the lock. */
async function saveUnlessChanged(post: Post, write: (draft: Draft) => Draft): Promise<'saved' | 'conflict' | 'closed'> {
  const { visit, page, typed, sheet, writer, intake } = post;
  let outcome = 'closed' as 'saved' | 'conflict' | 'closed';
  await save(visit, (draft, route) => {
    if (!isOpen(post, route)) return draft;
    const unseen = typedElsewhere(draft, page, writer);
    outcome = 'saved';
    if (unseen && repeatsAnswers(draft, post)) return draft;
    const differs = unseen
      ? !isDeepStrictEqual(unseen, withoutBlanks(typed))
      : changedElsewhere(draft, page, writer) && !matchesStored(draft, page, sheet);
    const lost = lostFile(draft, post);
    if (!differs && !lost) return write(draft);
    outcome = 'conflict';
    // Text waits in the page until the person has chosen, but a file can only wait in the draft.
    return intake.received.length > 0 && !lost && !unseen ? keep(draft, post) : draft;
  });
  return outcome;
}

/** With `problems`, a 422; without, a conflict, whose page starts from the latest revision so that it can win. */
function showAgain({ visit, page, typed, writer, intake }: Post, stop: Stop, problems: Problems | undefined): void {
  const { draft, locale } = visit;
  const state = { typed, writer: { ...writer, revision: draft.revision } };
  if (problems) showErrors(visit, stop, page, { ...state, problems });
  else {
    const conflict = typedElsewhere(draft, page, writer) ?? savedOn(visit, page);
    showForm(visit, stop, page, { ...state, status: 409, conflict, problems: intake.notKept(draft, locale) });
  }
}

async function autosave(post: Post): Promise<void> {
  const { visit, page, writer } = post;
  let accepted = false;
  await save(visit, (draft, route) => {
    accepted = isOpen(post, route) && !overtaken(draft, page, writer) && !lostFile(draft, post);
    return accepted ? keep(draft, post) : draft;
  });
  visit.ctx.status = accepted ? 204 : 409;
}
