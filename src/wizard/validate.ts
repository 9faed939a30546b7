import { SequencerError } from '../common/errors.ts';
import type { Text } from '../common/locale.ts';
import type { Problem } from '../fields/field.ts';
import type { Answers } from '../fields/value.ts';
import type { Verdict } from './definition.ts';
import { type Route, type Sheet, type Stop, sceneAt } from './route.ts';
import type { Step, Wizard } from './wizard.ts';

// The author's schemas and validators may be slow, so they run when something is submitted and never in `walk`.

/** Problems by field name. One under any other name is about the page as a whole. */
export type Problems = ReadonlyMap<string, Problem>;

function toProblems(verdict: Verdict): Map<string, Problem> {
  // `to > from` and `to <= from && 'Too early'` would mean opposite things by `false`.
  if (typeof verdict === 'boolean')
    throw new SequencerError(
      `"validate" returned ${verdict}. It must return a message, messages by field name, or nothing.`,
    );
  const messages: [string, Text | undefined][] =
    typeof verdict === 'string' ? [['', verdict]] : Object.entries(verdict ?? {});
  return new Map(messages.filter(([, text]) => text).map(([name, text]) => [name, { code: 'invalid', text }]));
}

/** All that is wrong with one page: the fields' own checks, their schemas, and if those pass, the step's validator. */
export async function validateSheet(step: Step, sheet: Sheet, earlier: Answers): Promise<Problems> {
  const problems = new Map(sheet.problems);
  for (const { name, schema } of sheet.fields) {
    if (!schema || sheet.answers[name] === undefined) continue;
    const [issue] = (await schema['~standard'].validate(sheet.answers[name])).issues ?? [];
    if (issue) problems.set(name, { code: 'invalid', text: issue.message });
  }
  if (problems.size > 0 || !step.validate) return problems;
  return toProblems(await step.validate(structuredClone({ ...earlier, ...sheet.answers })));
}

/** Why a finished route cannot be submitted. Without `stop`, it is the wizard's own validator that objects. */
export interface Objection {
  readonly problems: Problems;
  readonly stop?: Stop;
  readonly entry?: string;
}

export async function validateRoute(wizard: Wizard, route: Route): Promise<Objection | undefined> {
  for (const stop of route.stops) {
    const { step } = stop;
    if (!step.validate && !step.fields.some((field) => field.schema)) continue;
    for (const sheet of step.repeat ? stop.entries : [stop]) {
      const problems = await validateSheet(step, sheet, sceneAt(route, stop).answers);
      if (problems.size > 0) return { problems, stop, entry: 'id' in sheet ? sheet.id : undefined };
    }
  }
  const problems = toProblems(await wizard.validate?.(structuredClone(route.answers)));
  return problems.size > 0 ? { problems } : undefined;
}
