import { isAsyncFunction } from 'node:util/types';
import { limits } from '../common/limits.ts';
import { catalogues } from '../common/locale.ts';
import { isRecord, type Mistake, mistakesIn, type Path } from '../common/mistakes.ts';
import { suggest } from '../common/suggest.ts';
import { type FieldType, inputsOf } from '../fields/field.ts';
import { stepAdvice, wizardAdvice } from './advice.ts';
import { checkFieldDefinition } from './check-field.ts';
import { checkCondition, checkDependencies, checkQuotes, type Known, type Referrer } from './check-references.ts';
import { CANNOT_WAIT } from './condition.ts';
import { FIELD_NAME, stepShape, wizardShape } from './shapes.ts';
import { textsInOptions } from './texts.ts';

type Loose = Record<string, unknown>;

/** What the steps so far have introduced. */
interface Survey {
  readonly types: ReadonlyMap<string, FieldType>;
  readonly ids: Set<unknown>;
  readonly known: Known;
  readonly everywhere: ReadonlySet<string>;
}

const recordOr = (value: unknown): Loose => (isRecord(value) ? value : {});

/** Every mistake in a definition. It reads whatever it is given, however malformed. */
export function checkDefinition(given: unknown, types: ReadonlyMap<string, FieldType>): Mistake[] {
  const wizard = recordOr(given);
  const steps: unknown[] = Array.isArray(wizard.steps) ? wizard.steps : [];
  const everywhere = new Set(steps.flatMap((step) => Object.keys(recordOr(recordOr(step).fields))));
  const survey: Survey = { types, ids: new Set(), known: new Map(), everywhere };
  return [
    ...mistakesIn(wizardShape, given, 'the wizard', [], wizardAdvice),
    ...(wizard.name === 'admin'
      ? [{ path: ['name'], message: 'the name "admin" is reserved for the console. Choose another.' }]
      : []),
    ...steps.flatMap((step, index) => [...checkStep(step, index, survey)]),
    ...checkWords(recordOr(wizard.done), ['title', 'text'], ['done'], { ...survey, subject: 'the done page' }),
    ...checkMessageKeys(recordOr(wizard.messages)),
  ];
}

function* checkStep(given: unknown, index: number, survey: Survey): Generator<Mistake> {
  const path = ['steps', index];
  const step = recordOr(given);
  const subject = typeof step.id === 'string' ? `step "${step.id}"` : `step ${index + 1}`;
  yield* mistakesIn(stepShape, given, subject, path, stepAdvice);
  for (const [key, found] of Object.entries(contradictionsIn(step, survey))) {
    if (found) yield { path: [...path, key], message: `${subject} ${found}` };
  }
  if (step.id !== undefined) survey.ids.add(step.id);
  yield* checkCondition(step.when, [...path, 'when'], { ...survey, subject });
  yield* checkWords(step, ['title', 'text'], path, { ...survey, subject });
  yield* checkDependencies(step.dependsOn, [...path, 'dependsOn'], { ...survey, subject });

  // The fields of a repeating step are visible only to each other.
  yield* checkFields(
    recordOr(step.fields),
    [...path, 'fields'],
    subject,
    step.repeat ? { ...survey, known: new Map(survey.known) } : survey,
  );
  const list = recordOr(step.repeat).name;
  if (typeof list !== 'string') return;
  yield* checkName(list, [...path, 'repeat', 'name'], survey);
  survey.known.set(list, 'list');
}

function contradictionsIn(step: Loose, { ids }: Survey): Record<string, string | false> {
  const hasFields = Object.keys(recordOr(step.fields)).length > 0;
  const { min = 1, max = limits.entries } = recordOr(step.repeat);
  return {
    id:
      (ids.has(step.id) && 'is defined twice. Give each step its own id.') ||
      (['review', 'done'].includes(String(step.id)) &&
        'has a reserved id: "review" and "done" are built-in pages. Choose another.'),
    exit:
      step.exit === true &&
      ((hasFields && 'is an exit, so it cannot have fields.') ||
        (!step.when && 'is an exit without "when", so nobody could finish the form.')),
    handler:
      step.handler !== undefined &&
      Object.values(recordOr(step.fields)).some((field) => recordOr(field).type === 'file') &&
      'has its own handler, so it cannot have a file field. Ask for the file on another step.',
    dependsOn:
      step.dependsOn !== undefined && !step.handler && 'has "dependsOn", which is for a step with a "handler".',
    repeat:
      isRecord(step.repeat) &&
      ((!hasFields && 'repeats, so it needs fields.') ||
        (step.handler !== undefined && 'has its own handler, so it cannot repeat.') ||
        (Number(min) > Number(max) && 'has a "min" above its "max".')),
  };
}

function* checkFields(fields: Loose, at: Path, step: string, survey: Survey): Generator<Mistake> {
  const inputs = new Set<string>();
  for (const [name, given] of Object.entries(fields)) {
    const path = [...at, name];
    const referrer = { ...survey, subject: `field "${name}"`, step };
    const { field, mistakes } = checkFieldDefinition(name, given, path, survey.types);
    yield* mistakes;
    yield* checkName(name, path, survey);
    yield* checkCondition(recordOr(given).when, [...path, 'when'], referrer);
    yield* checkWords(recordOr(given), ['label', 'hint'], path, referrer);
    for (const option of textsInOptions(field?.options, path)) {
      // An option may be about templates, and mean its braces as they stand.
      for (const mistake of checkQuotes(option.text, option.path, referrer)) yield { ...mistake, warning: true };
    }
    if (isAsyncFunction(field?.options))
      yield { path: [...path, 'options'], message: `"options" of field "${name}" in ${step} is async. ${CANNOT_WAIT}` };
    for (const input of field ? inputsOf(field) : []) {
      if (inputs.has(input))
        yield { path, message: `the input name "${input}" is also a box of a date field. Rename one of them.` };
      inputs.add(input);
    }
    survey.known.set(name, field);
  }
}

function* checkName(name: string, path: Path, { known }: Survey): Generator<Mistake> {
  if (!FIELD_NAME.test(name)) {
    yield { path, message: `the name "${name}" must start with a letter and hold only letters, digits, "-" and "_".` };
  } else if (name in Object.prototype) {
    yield { path, message: `the name "${name}" is reserved by JavaScript. Choose another.` };
  } else if (known.has(name)) {
    yield { path, message: `the name "${name}" is used twice. Each answer needs its own.` };
  }
}

function checkWords(owner: Loose, keys: string[], path: Path, referrer: Referrer): Mistake[] {
  return keys.flatMap((key) => checkQuotes(owner[key], [...path, key], referrer));
}

function checkMessageKeys(messages: Loose): Mistake[] {
  const known = Object.keys(catalogues.en);
  return Object.entries(messages).flatMap(([language, catalogue]) =>
    Object.keys(recordOr(catalogue))
      .filter((key) => !known.includes(key) && !key.startsWith('app.'))
      .map((key) => ({
        path: ['messages', language, key],
        message: `there is no message "${key}".${suggest(key, known)}`,
      })),
  );
}
