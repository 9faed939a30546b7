// What `tasks.eta` gets.

import type { Draft } from '../../draft/draft.ts';
import { position } from '../../wizard/navigation.ts';
import { type Place, pagesOf, splitKey } from '../../wizard/place.ts';
import { digestOf } from '../../wizard/stored.ts';
import { type Task, tasksOf } from '../../wizard/tasks.ts';
import { quote, reviewTitle } from '../../wizard/wording.ts';
import { href, hrefTo } from '../request/addresses.ts';
import type { FormRequest } from '../request/form-request.ts';
import { type Anchor, type PageData, pageText, wordingFor } from './page-data.ts';
import { backHref } from './step-frame.ts';

type TaskState = 'waiting' | 'new' | 'started' | 'done';

export interface TasksView extends PageData {
  readonly tasks: readonly {
    readonly id: string;
    readonly title: string;
    readonly hint: string | undefined;
    readonly hintHtml: string | undefined;
    readonly state: TaskState;
    /** Where it opens; nothing while it waits. */
    readonly place: Place | undefined;
    readonly href: string | undefined;
  }[];
  /** What comes after the tasks, once it opens. */
  readonly next: Anchor | undefined;
  /** Whether the form is sent from here, as it has no review page. */
  readonly submits: boolean;
  readonly action: string;
  readonly hidden: { readonly _shown: string };
  readonly back: string | undefined;
}

export function tasksView(request: FormRequest): TasksView {
  const { journey } = request.session;
  const { wizard, draft, route } = journey;
  const { say } = request.locale;
  const wording = wordingFor(request, route.visible);
  const tasks = tasksOf(wizard, route).map((task) => {
    const { section, steps, waitsFor } = task;
    const state = stateOf(task, draft);
    const place = state === 'waiting' ? undefined : (steps.find(({ done }) => !done) ?? steps[0]);
    const sections = wording.locale.list(waitsFor.map(({ title }) => quote(title, wording)));
    const { paragraphs, textHtml } = pageText(sections ? undefined : section.text, wording);
    return {
      id: section.id,
      title: quote(section.title, wording),
      hint: sections ? say('tasks.waitsFor', { sections }) : paragraphs?.join(' '),
      hintHtml: textHtml,
      state,
      place,
      href: place && hrefTo(request, place),
    };
  });
  const next = position(journey);
  const nextText = next === 'review' ? quote(reviewTitle(wizard, request.locale), wording) : say('continue');
  return {
    title: say('tasks.title'),
    paragraphs: [
      say('tasks.count', { done: tasks.filter(({ state }) => state === 'done').length, total: tasks.length }),
    ],
    inFlow: true,
    tasks,
    next: next === 'tasks' ? undefined : { href: hrefTo(request, next), text: nextText },
    submits: next === 'tasks' && !route.current,
    action: href(request, 'review'),
    hidden: { _shown: digestOf(route.answers) },
    back: backHref(request, 'tasks'),
  };
}

function stateOf({ state, steps }: Task, { submitted, unfinished }: Draft): TaskState {
  if (state !== 'open') return state;
  const typedOn = new Set([...unfinished.keys()].map((key) => splitKey(key).stepId));
  const isStarted = steps.some(
    ({ step, entries }) =>
      submitted.has(step.id) || entries.length > 0 || pagesOf(step).some(({ id }) => typedOn.has(id)),
  );
  return isStarted ? 'started' : 'new';
}
