import { isAnswered, keyOf, type Page, type Writer } from '../../draft/transitions.ts';
import { inputsOf, type Scene } from '../../fields/field.ts';
import { plainText, type Typed, type Value } from '../../fields/value.ts';
import { previous } from '../../wizard/navigation.ts';
import { type Route, type Stop, sceneAt } from '../../wizard/route.ts';
import type { Problems } from '../../wizard/validate.ts';
import type { StepField } from '../../wizard/wizard.ts';
import { entryTitle, quote, type Voice } from '../../wizard/wording.ts';
import { queryOf } from '../address.ts';
import { redirectWithErrors } from '../carried-errors.ts';
import { complaintAbout, viewField } from '../field-view.ts';
import { filesIn, readSheet, typedOn, writerOf } from '../input.ts';
import { type Notice, type PageData, paragraphsOf, render } from '../render.ts';
import { dependsOnPage, ruleFor } from '../reveal.ts';
import type { Query, Visit } from '../visit.ts';

/** Set while the person changes an answer from the review page. It travels from step to step until they are back. */
export function changing({ ctx }: Visit): Query {
  return { from: queryOf(ctx, 'from') === 'review' ? 'review' : undefined };
}

/** Where Back leads. During a change from the review page, that is the review page as soon as it opens. */
export function backFrom(visit: Visit, stop: Stop): string | undefined {
  const { wizard, route } = visit;
  const query = changing(visit);
  if (query.from && !route.current && wizard.review !== false) return visit.href('review');
  const before = previous(wizard, route, stop);
  return before && visit.hrefTo(before, query);
}

/** What the form of a step and the list of a repeating step have in common. */
export function frameOf(
  visit: Visit,
  stop: Stop,
  voice: Voice,
): PageData & { back: string | undefined; submits: boolean } {
  const { wizard, route } = visit;
  const { step } = stop;
  return {
    title: quote(step.title, voice),
    // Split first, so that blank lines in a quoted answer make no paragraphs.
    paragraphs: paragraphsOf(voice.locale.text(step.text ?? '')).map((paragraph) => quote(paragraph, voice)),
    progress: step.exit ? undefined : { number: route.stops.indexOf(stop) + 1, total: route.stops.length },
    back: backFrom(visit, stop),
    submits: wizard.review === false && mayBeLast(route, stop),
    inFlow: true,
  };
}

/** A button must not say Continue if the answers on its page can make it submit. */
function mayBeLast({ stops, answers }: Route, stop: Stop): boolean {
  return stops
    .slice(stops.indexOf(stop) + 1)
    .every(({ step }) => step.when && dependsOnPage(step.when, stop.step.fields, answers));
}

export interface FormState {
  readonly status?: number;
  /** What was just posted; without it, the page shows what is stored. */
  readonly typed?: Typed;
  readonly problems?: Problems;
  readonly notice?: Notice;
  readonly writer?: Writer;
  /** The other version, to show beside `typed` and choose between them. */
  readonly conflict?: Typed;
  readonly query?: Query;
}

export function showForm(visit: Visit, stop: Stop, page: Page, state: FormState = {}): void {
  const { draft, locale } = visit;
  const { step, entry } = page;
  const scene = sceneAt(visit.route, stop);
  const typed = state.typed ?? typedOn(visit, page);
  const sheet = readSheet(visit, step, typed, scene);
  const voice = visit.voice(Object.assign({}, scene.answers, sheet.answers));
  const problems = state.problems ?? outdated(visit, stop, page);

  const fields = step.fields.flatMap((field) => {
    const applies = sheet.fields.includes(field);
    const conditional = field.when !== undefined && dependsOnPage(field.when, step.fields, voice.answers);
    if (!applies && !conditional) return [];
    const rule =
      field.when && conditional ? JSON.stringify(ruleFor(field.when, step.fields, voice.answers) ?? 'ask') : undefined;
    return [
      {
        rule,
        applies,
        ...viewField(visit, applies ? field : withSafeOptions(field), typed, problems.get(field.name), voice),
      },
    ];
  });

  const frame = frameOf(visit, stop, voice);
  const { tab, revision } = state.writer ?? writerOf(visit);
  const query = { entry, ...changing(visit), ...state.query };
  const pending = !state.typed && !state.problems && isAnswered(draft, page) && draft.unfinished.has(keyOf(page));
  const place = stop.entries.findIndex(({ id }) => id === entry);
  render(visit, 'step', {
    status: state.status,
    ...frame,
    ...(entry && {
      subtitle: entryTitle(step, place < 0 ? stop.entries.length : place, voice),
      back: stop.entries.length > 0 ? visit.href(step.id, changing(visit)) : frame.back,
      submits: false,
    }),
    step: step.id,
    exit: step.exit,
    action: visit.action(step.id, query),
    address: visit.href(step.id, query),
    hidden: {
      // Browsers refill a form in their history if its first inputs have the same names, so one name tells drafts apart.
      [`_draft-${visit.site.keyring.sign('form', draft.id).slice(0, 8)}`]: '',
      _tab: tab,
      _at: 0,
      _revision: revision,
      _lang: locale.language,
      _entry: entry,
      _files: step.fields.some(({ type }) => type.name === 'file') ? filesIn(typed) : undefined,
    },
    autosave: visit.isTracked && !state.conflict && fields.length > 0,
    fields,
    errors: [...problems]
      .map(([name, problem]) => ({ problem, index: step.fields.findIndex((field) => field.name === name) }))
      .sort((a, b) => a.index - b.index)
      .map(({ problem, index }) => complaintAbout(problem, step.fields[index], voice)),
    notices: [state.notice ?? [], pending ? { text: locale.say('notice.unfinished') } : []].flat(),
    conflict: state.conflict && differences(visit, page, [state.conflict, typed], scene),
  });
}

/** The form with its errors. What was typed is in the draft by now. */
export function showErrors(visit: Visit, stop: Stop, page: Page, state: FormState & { problems: Problems }): void {
  const query = { entry: page.entry, ...changing(visit), ...state.query };
  if (!redirectWithErrors(visit, page.step.id, query, [...state.problems]))
    showForm(visit, stop, page, { ...state, status: 422 });
}

/** A field that does not apply yet is drawn all the same, though its options may need an answer that is missing. */
function withSafeOptions(field: StepField): StepField {
  const { options } = field;
  if (typeof options !== 'function') return field;
  return {
    ...field,
    options(answers) {
      try {
        return options(answers);
      } catch {
        return [];
      }
    },
  };
}

/** Answers that passed when they were given, and no longer do. A question that is simply new is no error. */
function outdated(visit: Visit, stop: Stop, page: Page): Problems {
  if (visit.draft.unfinished.has(keyOf(page))) return new Map();
  const { problems } = stop.entries.find(({ id }) => id === page.entry) ?? stop;
  return new Map([...problems].filter(([, { code }]) => code !== 'required'));
}

/** What was typed for a field, in words: as its answer would be shown, or failing that as it stands. */
export function typedInWords(field: StepField, typed: Typed, voice: Voice, answer?: Value): string {
  if (answer !== undefined) return field.type.show(answer, field, voice.locale, voice.answers);
  return inputsOf(field)
    .map((input) => plainText(typed[input]))
    .join(' ')
    .trim();
}

function differences(
  visit: Visit,
  page: Page,
  versions: [saved: Typed, yours: Typed],
  scene: Scene,
): { label: string; saved: string; yours: string }[] {
  const [saved = [], yours = []] = versions.map((version) => {
    const { answers } = readSheet(visit, page.step, version, scene);
    const voice = visit.voice({ ...scene.answers, ...answers });
    return page.step.fields.map((field) => typedInWords(field, version, voice, answers[field.name]));
  });
  return page.step.fields
    .map((field, index) => ({
      label: quote(field.label, visit.voice()),
      saved: saved[index] ?? '',
      yours: yours[index] ?? '',
    }))
    .filter((row) => row.saved !== row.yours);
}
