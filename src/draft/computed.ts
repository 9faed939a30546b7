import type { Answers, Value } from '../fields/value.ts';
import type { Route } from '../wizard/route.ts';
import { ENTRY_ID, storedEntries } from '../wizard/stored.ts';
import type { Wizard } from '../wizard/wizard.ts';

type Values = ReadonlyMap<string, Value>;

/** The values with each computed answer as the route has it now. The route itself never reads them back. */
export function withComputedAnswers(stored: Values, wizard: Wizard, route: Route): Values {
  const steps = wizard.steps.filter(({ fields }) => fields.some(({ value }) => value !== undefined));
  if (steps.length === 0) return stored;
  const values = new Map(stored);
  const entriesByStep = new Map(route.steps.map(({ step, entries }) => [step, entries]));
  for (const step of steps) {
    const names = step.fields.filter(({ value }) => value !== undefined).map(({ name }) => name);
    if (!step.repeat) {
      copyAnswers(names, route.answers, values);
      continue;
    }
    const entries = entriesByStep.get(step) ?? [];
    const records = storedEntries(values.get(step.repeat.name)).map((entry, index) => {
      const own = new Map(Object.entries(entry.values));
      copyAnswers(names, entries[index]?.answers ?? {}, own);
      return { [ENTRY_ID]: entry.id, ...Object.fromEntries(own) };
    });
    if (records.length > 0) values.set(step.repeat.name, records);
  }
  return values;
}

function copyAnswers(names: readonly string[], answers: Answers, values: Map<string, Value>): void {
  for (const name of names) {
    if (answers[name] === undefined) values.delete(name);
    else values.set(name, answers[name]);
  }
}
