import { createHash } from 'node:crypto';
import { isRecord } from '../common/mistakes.ts';
import { todayAt } from '../fields/calendar.ts';
import { checkField, type Problem, type Result, type Scene } from '../fields/field.ts';
import { type Answers, isList, type Value } from '../fields/value.ts';
import { holds } from './condition.ts';
import type { Repeat, Step, StepField, Wizard } from './wizard.ts';

/** What a draft knows, as far as the route is concerned. */
export interface Progress {
  readonly values: ReadonlyMap<string, Value>;
  /** The ids of the steps that were submitted, whether or not they apply now. */
  readonly submitted: ReadonlySet<string>;
  /** For each value that a step's own handler set, the id of that step. */
  readonly setBy: ReadonlyMap<string, string>;
  /** For each step with `dependsOn`, the digest of those answers when it was submitted. */
  readonly basis: ReadonlyMap<string, string>;
}

/** How one page's fields stand. */
export interface Sheet {
  /** The fields that apply. */
  readonly fields: readonly StepField[];
  /** The answers that pass. */
  readonly answers: Answers;
  readonly problems: ReadonlyMap<string, Problem>;
}

/** One entry of a repeating step. */
export interface Entry extends Sheet {
  readonly id: string;
}

/** A step that applies, and how it stands. A repeating step has `entries` in place of `fields`. */
export interface Stop extends Sheet {
  readonly step: Step;
  readonly entries: readonly Entry[];
  readonly done: boolean;
}

export interface Route extends Scene {
  readonly stops: readonly Stop[];
  /** The first stop that is not done; none once the form is ready to submit. */
  readonly current: Stop | undefined;
  /** The answers that count. */
  readonly answers: Answers;
}

/** Walks the steps with the stored answers. Everything that depends on a person's position reads the result. */
export function walk(wizard: Wizard, progress: Progress, now = new Date()): Route {
  const scene: Scene = { answers: {}, ...todayAt(now, wizard.timezone) };
  const stops: Stop[] = [];
  let current: Stop | undefined;
  for (const step of wizard.steps) {
    const stop = current ? foresee(step, progress, scene) : visit(step, progress, scene);
    if (!stop) continue;
    stops.push(stop);
    Object.assign(scene.answers, stop.answers);
    if (!stop.done) current ??= stop;
    if (step.exit) break;
  }
  return { ...scene, stops, current };
}

/** Past the current step answers are missing, which is no reason to end the route and may trip the author's code. */
function foresee(step: Step, progress: Progress, scene: Scene): Stop | undefined {
  try {
    return step.exit ? undefined : visit(step, progress, scene);
  } catch {
    return undefined;
  }
}

const NO_PROBLEMS: ReadonlyMap<string, Problem> = new Map();

function visit(step: Step, progress: Progress, scene: Scene): Stop | undefined {
  if (!holds(step.when, scene.answers)) return undefined;
  const outdated = step.dependsOn !== undefined && progress.basis.get(step.id) !== basisOf(step, scene.answers);
  const submitted = progress.submitted.has(step.id) && !step.exit && !outdated;
  if (step.repeat) return visitRepeat(step, step.repeat, progress, scene);
  if (!submitted) return { step, fields: [], entries: [], answers: {}, problems: NO_PROBLEMS, done: false };

  const { fields, answers, problems } = fillSheet(step.fields, scene, (field, here) =>
    checkField(field, progress.values.get(field.name), here),
  );
  for (const [name, owner] of step.handler ? progress.setBy : []) {
    const value = progress.values.get(name);
    if (owner === step.id && value !== undefined && name !== '__proto__') answers[name] = value;
  }
  return { step, fields, entries: [], answers, problems, done: problems.size === 0 };
}

/** A digest of the answers that a step `dependsOn`; nothing if it names none. */
export function basisOf({ dependsOn }: Step, answers: Answers): string | undefined {
  if (dependsOn === undefined) return undefined;
  const values = [dependsOn].flat().map((name) => answers[name]);
  return createHash('sha256').update(JSON.stringify(values)).digest('base64url').slice(0, 22);
}

function visitRepeat(step: Step, { name, min, max }: Repeat, progress: Progress, scene: Scene): Stop {
  const entries = storedEntries(progress.values.get(name)).map(({ id, values }) => ({
    id,
    ...fillSheet(step.fields, scene, (field, here) => checkField(field, values[field.name], here)),
  }));
  const valid = entries.length >= min && entries.length <= max && entries.every(({ problems }) => problems.size === 0);
  const done = valid && progress.submitted.has(step.id);
  const answers = done ? { [name]: entries.map((entry) => entry.answers) } : {};
  return { step, fields: [], entries, answers, problems: NO_PROBLEMS, done };
}

/** Takes a page's fields in order, so that each condition sees the answers above it. */
export function fillSheet(
  all: readonly StepField[],
  earlier: Scene,
  answer: (field: StepField, scene: Scene) => Result<Value | undefined>,
): Sheet {
  const fields: StepField[] = [];
  const answers: Answers = {};
  const problems = new Map<string, Problem>();
  for (const field of all) {
    const looksAround = field.when || typeof field.options === 'function';
    const scene = looksAround ? { ...earlier, answers: { ...earlier.answers, ...answers } } : earlier;
    if (!holds(field.when, scene.answers)) continue;
    fields.push(field);
    const result = answer(field, scene);
    if (result.problem) problems.set(field.name, result.problem);
    else if (result.value !== undefined) answers[field.name] = result.value;
  }
  return { fields, answers, problems };
}

/** The key under which an entry keeps its id, which outlasts the removal of entries before it. */
export const ENTRY_ID = '_id';

export function storedEntries(list: Value | undefined): { id: string; values: Readonly<Record<string, Value>> }[] {
  const records = (isList(list) ? list : []).filter((item) => isRecord(item)) as Record<string, Value>[];
  return records.map(({ [ENTRY_ID]: id, ...values }, index) => ({
    id: typeof id === 'string' ? id : String(index + 1),
    values,
  }));
}

/** What a stop's conditions, options and texts can see: the answers of the stops before it. */
export function sceneAt(route: Route, stop: Stop): Scene {
  const answers: Answers = {};
  for (const earlier of route.stops.slice(0, route.stops.indexOf(stop))) Object.assign(answers, earlier.answers);
  return { answers, today: route.today, todayElsewhere: route.todayElsewhere };
}
