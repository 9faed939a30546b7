// A step's fields as the JSON API describes them.

import { addressParts } from '../../fields/address.ts';
import { choiceList, choiceWording } from '../../fields/choice.ts';
import { inputsOf } from '../../fields/field.ts';
import { maxFilesOf, maxSizeOf } from '../../fields/file.ts';
import { type Typed, uploadsIn, type Value } from '../../fields/value.ts';
import { fieldWords } from '../../http/fields/field-words.ts';
import { resolveField } from '../../wizard/page-state.ts';
import { proseParagraphs } from '../../wizard/prose.ts';
import type { StepField } from '../../wizard/wizard.ts';
import { uploadHref } from '../request/addresses.ts';
import type { FormRequest } from '../request/form-request.ts';
import { readerOf } from '../request/language.ts';
import { type FilledPage, type PageItem, pageItems } from '../views/page-items.ts';
import type { ApiField, ApiOption, ApiValue } from './types.ts';

const SETTINGS =
  'min max integer decimals currency minLength maxLength minWords maxWords autocomplete accept multiple'.split(
    ' ',
  ) as (keyof StepField)[];

export function describeFields(request: FormRequest, filled: FilledPage): ApiField[] {
  return pageItems(request, filled, new Map()).map((item) => {
    const field = filled.step.fields.find(({ name }) => name === item.name);
    return field ? describeField(request, resolveField(field, filled.scope), item, filled) : describeNote(item, filled);
  });
}

function describeNote({ name, applies, html }: PageItem, { step, wording }: FilledPage): ApiField {
  const text = proseParagraphs(step.notes.find((note) => note.name === name)?.text ?? '', wording).join('\n\n');
  return { name, type: 'note', label: '', optional: true, applies, value: null, text, html, settings: {} };
}

function describeField(
  request: FormRequest,
  field: StepField,
  { applies, text }: PageItem,
  filled: FilledPage,
): ApiField {
  const { name, type } = field;
  const { typed, page, wording } = filled;
  const { label, hints } = fieldWords(field, type.hints?.(field, wording.locale, typed) ?? [], wording);
  const value = page.answers[name] ?? typedValue(request, field, typed);
  const uploads = uploadsIn(value).map(({ id }) => [id, uploadHref(request, id)]);
  return {
    name,
    type: type.name,
    label,
    hint: hints.join(' ') || undefined,
    optional: Boolean(field.optional),
    applies,
    value,
    computed: field.value === undefined ? undefined : true,
    text,
    options: optionsOf(field, applies, filled),
    settings: settingsOf(field, filled),
    downloads: type.kind === 'file' ? Object.fromEntries(uploads) : undefined,
  };
}

/** What the inputs hold, though it is no answer. */
function typedValue(request: FormRequest, field: StepField, typed: Typed): Value {
  const read = field.type.read(typed, field, readerOf(request));
  if (!read?.problem) return read?.value === '' ? null : (read?.value ?? null);
  const texts = inputsOf(field).map((input) => typed[input]?.join() ?? '');
  return texts.filter(Boolean).reverse().join('-');
}

function optionsOf(field: StepField, applies: boolean, { wording }: FilledPage): ApiOption[] | undefined {
  const { locale, answers } = wording;
  const hasNoCountry = field.type.kind === 'address' && !addressParts(field).includes('country');
  // Computed options may need the very answer that would make the field apply.
  if (hasNoCountry || (!applies && typeof field.options === 'function')) return undefined;
  const { choices } = choiceList(field, answers, locale);
  const inWords = choiceWording(field, locale, answers);
  const options = choices.map((choice) => {
    const { label, hint } = inWords(choice);
    return { value: choice.value, label, hint, exclusive: choice.exclusive };
  });
  return options.length > 0 || field.options ? options : undefined;
}

function settingsOf(field: StepField, { wording, scope }: FilledPage): Record<string, ApiValue> {
  const { kind } = field.type;
  const given = SETTINGS.map((key) => [key, field[key] === 'today' ? scope.today : field[key]]);
  return {
    ...Object.fromEntries(given.filter(([, value]) => value !== undefined)),
    ...field.type.affixes?.(field, wording.locale),
    ...(kind === 'address' && { parts: addressParts(field) }),
    ...(kind === 'file' && { maxSize: maxSizeOf(field), minFiles: field.minFiles, maxFiles: maxFilesOf(field) }),
  };
}
