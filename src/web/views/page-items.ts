// The fields, computed answers and notes of a step's form, as they stand with what its inputs hold.

import { blanksIn } from '../../common/blanks.ts';
import { choicesOf } from '../../fields/choice.ts';
import type { Scope } from '../../fields/field.ts';
import type { Typed } from '../../fields/value.ts';
import { fieldView } from '../../http/fields/field-view.ts';
import { readPage } from '../../journey/page-inputs.ts';
import { holds } from '../../wizard/condition.ts';
import { computedValue, type PageState, type Problems, resolveField } from '../../wizard/page-state.ts';
import type { Place } from '../../wizard/place.ts';
import { proseHtml } from '../../wizard/prose.ts';
import { scopeAt } from '../../wizard/route.ts';
import type { Note, Step, StepField } from '../../wizard/wizard.ts';
import type { Wording } from '../../wizard/wording.ts';
import { uploadHref } from '../request/addresses.ts';
import type { FormRequest } from '../request/form-request.ts';
import { readerOf } from '../request/language.ts';
import { wordingFor } from './page-data.ts';
import { readsPage, revealRule } from './reveal.ts';

/** A page's inputs, what they amount to, and the words that can quote that. */
export interface FilledPage {
  readonly step: Step;
  readonly typed: Typed;
  readonly page: PageState;
  /** With the page's own answers. */
  readonly scope: Scope;
  readonly wording: Wording;
}

export function fillPage(request: FormRequest, place: Place, typed: Typed): FilledPage {
  const { journey } = request.session;
  const scope = scopeAt(journey.route, place);
  const page = readPage(journey, { place, typed, reader: readerOf(request) }, scope);
  const wording = { list: place.step.list?.repeat.name, ...wordingFor(request, scope.answers) };
  return { step: place.step, typed, page, scope, wording };
}

/** What `step.eta` draws with the template of this name under `fields/`. A field has all of `FieldView` besides. */
export interface PageItem {
  readonly name: string;
  readonly template: string;
  readonly applies: boolean;
  /** How the script tells whether it applies, if that depends on this page. */
  readonly rule: string | undefined;
  /** Whether its words or options depend on this page. */
  readonly isLive: boolean;
  /** Whether its label is the step's title. */
  readonly isHeading?: boolean;
  /** The words of a computed answer. */
  readonly text?: string;
  /** The words of a note. */
  readonly html?: string;
}

/** What cannot apply whatever is typed here is left out. */
export function pageItems(request: FormRequest, filled: FilledPage, problems: Problems): PageItem[] {
  const { fields, notes } = filled.step;
  const applying = new Set(filled.page.fields.map(({ name }) => name));
  const notesBelow = (count: number): PageItem[] =>
    notes.filter(({ below }) => below === count).map((note) => noteItem(note, filled));
  const items = fields.flatMap((field, index) => [
    ...(field.hidden ? [] : [fieldItem(request, field, applying.has(field.name), filled, problems)]),
    ...notesBelow(index + 1),
  ]);
  return [...notesBelow(0), ...items].filter((item): item is PageItem => Boolean(item?.applies || item?.rule));
}

function fieldItem(
  request: FormRequest,
  field: StepField,
  applies: boolean,
  filled: FilledPage,
  problems: Problems,
): PageItem | undefined {
  const { step, typed, page, scope, wording } = filled;
  const rule = revealRule(field.when, step, scope);
  if (!applies && !rule) return undefined;
  // An option that may come to apply as the person types is drawn, and the script hides it meanwhile.
  const conditions = [...(field.optionConditions ?? [])];
  const settled = new Map(conditions.filter(([, when]) => !readsPage(when, step, scope.answers)));
  const resolved = conditions.length > 0 ? resolveField({ ...field, optionConditions: settled }, scope) : field;
  const view = fieldView(
    (id) => uploadHref(request, id),
    applies ? resolved : withSafeOptions(resolved),
    typed,
    problems.get(field.name),
    wording,
  );
  if (field.value === undefined) return { applies, rule, isLive: settled.size < conditions.length, ...view };

  // A result outside its limits is no answer, but the person must see it to mend it.
  const answer = page.answers[field.name] ?? (page.problems.has(field.name) ? computedValue(field, scope) : undefined);
  const text =
    answer === undefined
      ? wording.locale.say('computed.none')
      : field.type.show(answer, field, wording.locale, scope.answers);
  return { ...view, applies, rule, isLive: readsPage(field.value, step, scope.answers), template: 'computed', text };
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

function noteItem({ name, text, when }: Note, { step, scope, wording }: FilledPage): PageItem {
  return {
    name,
    template: 'note',
    applies: holds(when, scope),
    rule: revealRule(when, step, scope),
    isLive: blanksIn(text).some((quoted) => readsPage(quoted.replace(/\..*/, ''), step, scope.answers)),
    html: proseHtml(text, wording),
  };
}

/** What the scripts need to bring a page up to date with what has been typed. */
export interface Preview {
  /** The names of the fields and notes that apply. */
  readonly applying: readonly string[];
  readonly live: readonly (Pick<PageItem, 'name' | 'text' | 'html'> & { readonly options?: readonly string[] })[];
}

export function previewOf(request: FormRequest, place: Place, typed: Typed): Preview {
  const filled = fillPage(request, place, typed);
  const items = pageItems(request, filled, new Map()).filter(({ applies }) => applies);
  const optionsOf = (name: string): string[] | undefined => {
    const field = filled.page.fields.find((candidate) => candidate.name === name);
    return field?.optionConditions && choicesOf(field, filled.scope.answers).map(({ value }) => String(value));
  };
  return {
    applying: items.map(({ name }) => name),
    live: items
      .filter(({ isLive }) => isLive)
      .map(({ name, text, html }) => ({ name, text, html, options: optionsOf(name) })),
  };
}
