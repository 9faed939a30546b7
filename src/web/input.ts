import type { Locale } from '../common/locale.ts';
import { keyOf, type Page, storedOn, type Writer } from '../draft/transitions.ts';
import { inputsOf, type Problem, type Reader, readField, type Scene } from '../fields/field.ts';
import { maxFilesOf } from '../fields/file.ts';
import { isUpload, type Typed, type Upload, uploadsIn } from '../fields/value.ts';
import { fillSheet, type Sheet } from '../wizard/route.ts';
import type { Step } from '../wizard/wizard.ts';
import type { Intake } from './intake.ts';
import { randomId } from './keyring.ts';
import { localeCalled } from './language.ts';
import type { Visit } from './visit.ts';

const MOST_LANGUAGES = 6;

/** Someone who prefers other languages to the page's may well write numbers and months as those do. */
function readerOf(visit: Visit, locale: Locale = visit.locale): Reader {
  const primary = (tag: string): string | undefined => tag.toLowerCase().split('-')[0];
  const browserLanguages = (): string[] => {
    const tags = visit.ctx.acceptsLanguages().slice(0, MOST_LANGUAGES);
    const own = tags.findIndex((tag) => primary(tag) === primary(locale.language));
    return (own < 0 ? tags : tags.slice(0, own + 1)).filter(isKnownLanguage);
  };
  return { ...locale, browserLanguages };
}

function isKnownLanguage(tag: string): boolean {
  try {
    return Intl.NumberFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

/** What a page shows when it is opened: unfinished input, else its answers, else its defaults. */
export function typedOn(visit: Visit, page: Page): Typed {
  const { wizard, draft, locale } = visit;
  const unfinished = draft.unfinished.get(keyOf(page));
  if (!unfinished) return savedOn(visit, page);
  const original = localeCalled(wizard, unfinished.language) ?? locale;
  const translated = (original === locale ? [] : page.step.fields).map((field) => {
    const read = field.type.read(unfinished.typed, field, readerOf(visit, original));
    return read && !read.problem ? field.type.write(read.value, field, readerOf(visit)) : {};
  });
  return Object.assign({}, unfinished.typed, ...translated);
}

/** Names the files that a page shows, in its hidden input `_files`. */
export function filesIn(typed: Typed): string {
  return uploadsIn(typed)
    .map(({ id }) => id)
    .sort()
    .join(' ');
}

/** What the posted page held. Files that another tab has left unfinished are not its own, unless it showed them. */
function heldBy(visit: Visit, page: Page): Typed {
  const { form, draft } = visit;
  const typed = typedOn(visit, page);
  const ownTab = draft.unfinished.get(keyOf(page))?.tab === form.get('_tab');
  return ownTab || (form.get('_files') ?? filesIn(typed)) === filesIn(typed) ? typed : savedOn(visit, page);
}

export function savedOn(visit: Visit, page: Page): Typed {
  const { draft, route } = visit;
  const reader = readerOf(visit);
  const stored = storedOn(draft, page);
  const stop = route.stops.find(({ step }) => step === page.step);
  const asked = (page.entry ? stop?.entries.find(({ id }) => id === page.entry) : stop)?.fields ?? [];
  const inputs = page.step.fields.map((field) => {
    const value = stored[field.name] ?? (field.optional && asked.includes(field) ? undefined : field.default);
    return value === undefined ? {} : field.type.write(value, field, reader);
  });
  return Object.assign({}, ...inputs);
}

/** The text that a POST brings for a step's fields. */
export function postedText({ form }: Visit, step: Step): Typed {
  const inputs = step.fields.filter(({ type }) => type.name !== 'file').flatMap(inputsOf);
  return Object.fromEntries(inputs.map((input) => [input, form.getAll(input)]));
}

/** A browser cannot send a file twice, so a page's files are those that it had, changed by what the POST brings. */
export function posted(visit: Visit, page: Page, intake?: Intake): { typed: Typed; refused: Map<string, Problem> } {
  const typed = { ...postedText(visit, page.step) };
  const refused = new Map(intake?.problems);
  for (const field of page.step.fields.filter(({ type }) => type.name === 'file')) {
    const received = (intake?.received ?? []).filter((item) => item.field === field.name);
    const added = received.map(({ upload }) => upload);
    const replaced = (old: Upload): boolean =>
      received.some(({ repeats }) => !field.multiple || repeats.includes(old.id));
    const had = (heldBy(visit, page)[field.name] ?? []).filter(isUpload);
    const files = [...had.filter((old) => !replaced(old) && old.id !== visit.form.get('_remove')), ...added];
    const limit = maxFilesOf(field);
    const overflows = added.length > 0 && files.length > limit;
    if (overflows) refused.set(field.name, { code: 'maxFiles', limit });
    typed[field.name] = overflows ? files.slice(0, Math.max(limit, had.length)) : files;
  }
  return { typed, refused };
}

export function readSheet(visit: Visit, step: Step, typed: Typed, scene: Scene): Sheet {
  const reader = readerOf(visit);
  return fillSheet(step.fields, scene, (field, here) => readField(field, typed, reader, here));
}

/** Who posts, by the page's hidden inputs. A client that sends none is taken to have seen the latest revision. */
export function writerOf({ form, draft }: Visit): Writer {
  const count = (name: string): number | undefined =>
    /^\d{1,15}$/.test(form.get(name) ?? '') ? Number(form.get(name)) : undefined;
  return {
    tab: idIn(form.get('_tab')) ?? randomId(),
    at: count('_at') ?? 0,
    revision: count('_revision') ?? draft.revision,
  };
}

export function idIn(text: string | null | undefined): string | undefined {
  return text && /^[\w-]{1,40}$/.test(text) ? text : undefined;
}
