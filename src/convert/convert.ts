// Converts a form of XGovFormBuilder or of DEFRA's forms engine. `read/` makes pages, questions and conditions of it,
// `logic/` turns its links into a condition for each step, `words/` makes Markdown, and `write/` makes the definition.

import { parseSource } from '../wizard/source.ts';
import { DefinitionError, readWizard } from '../wizard/wizard.ts';
import { Router } from './logic/router.ts';
import { Names, toId } from './names.ts';
import { readConditions } from './read/conditions.ts';
import { Lists } from './read/lists.ts';
import { readOriginal } from './read/original.ts';
import { readPages } from './read/pages.ts';
import { readQuestions } from './read/questions.ts';
import { type Finding, Report } from './report.ts';
import { hasTaskList, writeDefinition } from './write/definition.ts';
import { moveListsToFiles, shareLists } from './write/option-files.ts';
import { toYaml } from './write/yaml.ts';

export interface Converted {
  /** The wizard's name. */
  readonly name: string;
  readonly yaml: string;
  /** The contents of the files that belong beside it, by name. */
  readonly files: ReadonlyMap<string, string>;
  readonly findings: readonly Finding[];
  /** The id of each page's step, by the page's path. */
  readonly stepIds: ReadonlyMap<string, string>;
}

/** With `listsInFiles`, long lists of options are written apart from the definition. */
export function convert(file: Buffer, wantedName: string, { listsInFiles = false } = {}): Converted {
  const original = readOriginal(file);
  const report = new Report();
  const ids = new Names('-', ['review', 'done']);
  const names = new Names('_', Object.getOwnPropertyNames(Object.prototype));
  const lists = new Lists(original.root, report);
  const { pages, unreached } = readPages(original, ids, report);
  const questions = readQuestions(pages, { original, lists, names, report });
  // Conditions may still name what the pages that are left out ask. Nothing else about them matters.
  const neverAsked = readQuestions(unreached, { original, lists, names: new Names('_'), report: new Report() });
  const conditions = readConditions(original.root, lists);
  const surroundings = { original, conditions, questions, neverAsked, names, report };
  const router = new Router(surroundings, hasTaskList(pages));

  const name = new Names('-', ['admin']).take(toId(wantedName, 'form'));
  const definition = writeDefinition(name, { ...surroundings, pages, lists, router, ids, computed: new Map() });
  const stepIds = new Map(pages.filter(({ leadsTo }) => !leadsTo).map(({ path, id }) => [path, id]));
  shareLists(definition.steps);
  for (const mistake of mistakesIn(toYaml(definition, [], stepIds))) report.loss({}, `mend this by hand: ${mistake}`);
  const files = listsInFiles ? moveListsToFiles(name, definition.steps) : new Map();
  const { findings } = report;
  return { name, yaml: toYaml(definition, findings, stepIds), files, findings, stepIds };
}

/** An original can hold what our own check refuses, such as a minimum above its maximum. */
function mistakesIn(yaml: string): string[] {
  try {
    readWizard(parseSource('yaml', Buffer.from(yaml)));
    return [];
  } catch (error) {
    if (!(error instanceof DefinitionError)) throw error;
    return error.message.split('\n').map((line) => line.replace(/^yaml:\d+: /, ''));
  }
}
