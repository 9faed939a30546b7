// The author's schemas and validators. They may be slow, so they run when something is submitted and never in `walk`.

import { SequencerError } from '../common/errors.ts';
import type { Text } from '../common/locale.ts';
import type { Problem } from '../fields/field.ts';
import type { Answers } from '../fields/value.ts';
import type { Asker, Verdict } from './definition.ts';
import type { PageState, Problems } from './page-state.ts';
import type { Place } from './place.ts';
import { type Route, scopeAt } from './route.ts';
import type { Step, Wizard } from './wizard.ts';

export function toProblems(verdict: Verdict): Map<string, Problem> {
  // `to > from` and `to <= from && 'Too early'` would mean opposite things by `false`.
  if (typeof verdict === 'boolean')
    throw new SequencerError(
      `"validate" returned ${verdict}. It must return a message, messages by field name, or nothing.`,
    );
  const messages: [string, Text | undefined][] =
    typeof verdict === 'string' ? [['', verdict]] : Object.entries(verdict ?? {});
  return new Map(messages.filter(([, text]) => text).map(([name, text]) => [name, { code: 'invalid', text }]));
}

export function hasValidators({ validate, fields }: Step): boolean {
  return validate !== undefined || fields.some((field) => field.schema);
}

/** What a page's schemas find, and if every field passes, what the step's validator finds. */
export async function validatePage(step: Step, page: PageState, earlier: Answers, asker: Asker): Promise<Problems> {
  const problems = new Map<string, Problem>();
  for (const { name, schema } of page.fields) {
    if (!schema || page.answers[name] === undefined) continue;
    const [issue] = (await schema['~standard'].validate(page.answers[name])).issues ?? [];
    if (issue) problems.set(name, { code: 'invalid', text: issue.message });
  }
  if (problems.size > 0 || page.problems.size > 0 || !step.validate) return problems;
  return toProblems(await step.validate(structuredClone({ ...earlier, ...page.answers }), asker));
}

/** Why a finished route cannot be submitted. Without `place`, it is the wizard's own validator that objects. */
export interface Objection {
  readonly problems: Problems;
  readonly place?: Place;
}

export async function validateRoute(wizard: Wizard, route: Route, asker: Asker): Promise<Objection | undefined> {
  const pages = route.steps.flatMap((step) => (step.step.repeat ? step.entries.flatMap(({ pages }) => pages) : step));
  for (const page of pages.filter(({ step }) => hasValidators(step))) {
    const problems = await validatePage(page.step, page, scopeAt(route, page).answers, asker);
    if (problems.size > 0) return { problems, place: { step: page.step, entry: page.entry } };
  }
  const problems = toProblems(await wizard.validate?.(structuredClone(route.answers), asker));
  return problems.size > 0 ? { problems } : undefined;
}
