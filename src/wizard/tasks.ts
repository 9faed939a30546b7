// The sections of a wizard with `order: tasks`, and which of them must wait for another.

import { namesOf, runsOf } from './place.ts';
import { namesReadBy } from './reading.ts';
import type { Route, RouteStep } from './route.ts';
import type { Group, Wizard } from './wizard.ts';

/** A section that has steps on the route. */
export interface Task {
  readonly section: Group;
  readonly steps: readonly RouteStep[];
  readonly state: 'waiting' | 'open' | 'done';
  /** The unfinished sections whose answers it reads. A task also waits for the steps outside sections before it. */
  readonly waitsFor: readonly Group[];
}

const tasksByRoute = new WeakMap<Route, readonly Task[]>();

export function tasksOf(wizard: Wizard, route: Route): readonly Task[] {
  const tasks = tasksByRoute.get(route) ?? findTasks(wizard, route);
  tasksByRoute.set(route, tasks);
  return tasks;
}

function findTasks(wizard: Wizard, route: Route): Task[] {
  const onRoute = new Map(route.steps.map((routeStep) => [routeStep.step, routeStep]));
  /** For each answer that may still change, the sections that will settle it. */
  const unsettled = new Map<string, readonly Group[]>();
  const tasks: Task[] = [];
  let isBehindStep = false;
  for (const run of runsOf(wizard.steps, (step) => step.section ?? step)) {
    const [{ section }] = run;
    const steps = run.flatMap((step) => onRoute.get(step) ?? []);
    const isDone = steps.every(({ done }) => done);
    const read = run.flatMap(({ reads }) => reads).flatMap((reading) => namesReadBy(reading, route.visible));
    const waitsFor = [...new Set(read.flatMap((name) => unsettled.get(name) ?? []))];

    // What is not a task passes on what it waits for: a step without a page, or a section that may yet apply.
    let settledBy: readonly Group[] = waitsFor;
    if (section && steps.length > 0) {
      const state = isBehindStep || waitsFor.length > 0 ? 'waiting' : isDone ? 'done' : 'open';
      tasks.push({ section, steps, state, waitsFor });
      settledBy = state === 'done' ? [] : [section];
    } else {
      isBehindStep ||= !isDone;
    }
    for (const name of run.flatMap(namesOf)) unsettled.set(name, settledBy);
  }
  return tasks;
}
