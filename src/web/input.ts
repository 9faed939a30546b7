import { keyOf, type Page, storedOn, type Writer } from '../draft/transitions.ts';
import { inputsOf, type Problem, readField, type Scene } from '../fields/field.ts';
import { maxFilesOf } from '../fields/file.ts';
import { isUpload, type Typed, type Upload, uploadsIn } from '../fields/value.ts';
import { fillSheet, type Sheet } from '../wizard/route.ts';
import type { Step } from '../wizard/wizard.ts';
import type { Intake } from './intake.ts';
import { randomId } from './keyring.ts';
import { localeCalled } from './language.ts';
import type { Visit } from './visit.ts';

/** What a page shows when it is opened: unfinished input, else its answers, else its defaults. */
export function typedOn(visit: Visit, page: Page): Typed {
  const { wizard, draft, locale } = visit;
  const unfinished = draft.unfinished.get(keyOf(page));
  if (!unfinished) return savedOn(visit, page);
  const original = localeCalled(wizard, unfinished.language) ?? locale;
  const translated = (original === locale ? [] : page.step.fields).map((field) => {
    const read = field.type.read(unfinished.typed, field, original);
    return read && !read.problem ? field.type.write(read.value, field, locale) : {};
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

export function savedOn({ draft, locale, route }: Visit, page: Page): Typed {
  const stored = storedOn(draft, page);
  const stop = route.stops.find(({ step }) => step === page.step);
  const asked = (page.entry ? stop?.entries.find(({ id }) => id === page.entry) : stop)?.fields ?? [];
  const inputs = page.step.fields.map((field) => {
    const value = stored[field.name] ?? (field.optional && asked.includes(field) ? undefined : field.default);
    return value === undefined ? {} : field.type.write(value, field, locale);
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
    const added = (intake?.received ?? []).filter((item) => item.field === field.name).map(({ upload }) => upload);
    const replaced = (old: Upload): boolean =>
      added.some((now) => !field.multiple || (now.filename === old.filename && now.size === old.size));
    const had = (heldBy(visit, page)[field.name] ?? []).filter(isUpload);
    const files = [...had.filter((old) => !replaced(old) && old.id !== visit.form.get('_remove')), ...added];
    const limit = maxFilesOf(field);
    const overflows = added.length > 0 && files.length > limit;
    if (overflows) refused.set(field.name, { code: 'maxFiles', limit });
    typed[field.name] = overflows ? files.slice(0, Math.max(limit, had.length)) : files;
  }
  return { typed, refused };
}

export function readSheet({ locale }: Visit, step: Step, typed: Typed, scene: Scene): Sheet {
  return fillSheet(step.fields, scene, (field, here) => readField(field, typed, locale, here));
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
