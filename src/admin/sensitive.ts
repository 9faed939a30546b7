import { forLog } from '../common/logger.ts';
import { newDraft } from '../draft/draft.ts';
import { sensitiveNames } from '../draft/transitions.ts';
import type { Services } from '../jobs/services.ts';
import { changeRecord, loadRecord } from '../store/repository.ts';
import type { Store } from '../store/store.ts';
import type { Wizard } from '../wizard/wizard.ts';

// A document names the fields that were sensitive at its last save. A field may be marked later, so servers also keep
// today's names in the store, for readers that have no definition.

/** The `sensitive` record: field names by wizard. */
interface Recorded {
  readonly wizards: Readonly<Record<string, readonly string[]>>;
}

/** The names of a wizard's sensitive fields, by the store's record and today's definition. */
export type SensitiveNames = (wizard: string) => readonly string[];

export async function loadSensitive({ store, wizards }: Services): Promise<SensitiveNames> {
  const names = new Map(Object.entries((await readRecorded(store))?.wizards ?? {}));
  for (const [name, wizard] of wizards)
    names.set(name, [...new Set([...(names.get(name) ?? []), ...markedIn(wizard)])]);
  return (wizard) => names.get(wizard) ?? [];
}

/** At start and reload. A failure is only logged: a server has the definitions, and works without the record. */
export async function recordSensitive(services: Services): Promise<void> {
  try {
    await update(services, unmarkedIn);
  } catch (error) {
    services.logger.warn(
      `The store did not keep the names of sensitive fields, so give commands --definitions: ${forLog(error)}`,
    );
  }
}

/**
 * Adds the names that the record has lost, as to a restored backup, and tells whether there were any. It removes none,
 * so that servers with different definitions do not undo each other's work.
 */
export async function restoreSensitive(services: Services): Promise<boolean> {
  const hasMarks = [...services.wizards.values()].some((wizard) => markedIn(wizard).length > 0);
  if (!hasMarks) return false;
  return update(services, () => []).catch(async (error) => {
    if (await refusesTheName(services.store)) return false;
    throw error;
  });
}

/** A name stays unless it is among the `dropped`: a field may have left the definition, but its answers have not. */
async function update({ store, wizards }: Services, dropped: (wizard: Wizard) => string[]): Promise<boolean> {
  const change = (recorded: Recorded | undefined): Recorded | undefined => {
    const names = new Map(Object.entries(recorded?.wizards ?? {}));
    let changed = false;
    for (const wizard of wizards.values()) {
      const [before, gone] = [names.get(wizard.name) ?? [], dropped(wizard)];
      const after = [...new Set([...before.filter((name) => !gone.includes(name)), ...markedIn(wizard)])];
      if (after.join() === before.join()) continue;
      names.set(wizard.name, after);
      changed = true;
    }
    return changed ? { wizards: Object.fromEntries(names) } : undefined;
  };
  if (!change(await readRecorded(store))) return false;
  await changeRecord(store, 'sensitive', change);
  return true;
}

function markedIn(wizard: Wizard): string[] {
  return sensitiveNames(newDraft({ wizard: wizard.name, id: '' }, new Date()), wizard);
}

function unmarkedIn(wizard: Wizard): string[] {
  const marked = markedIn(wizard);
  const all = wizard.steps.flatMap(({ fields, repeat }) =>
    fields.map(({ name }) => (repeat ? `${repeat.name}.${name}` : name)),
  );
  return all.filter((name) => !marked.includes(name));
}

async function readRecorded(store: Store): Promise<Recorded | undefined> {
  const load = (): Promise<Recorded | undefined> => loadRecord<Recorded>(store, 'sensitive');
  return load().catch(async () => ((await refusesTheName(store)) ? undefined : load()));
}

/** A custom store may know only the older records. A fault must not pass for that, or sensitive answers would show. */
async function refusesTheName(store: Store): Promise<boolean> {
  await store.readRecord('retention');
  try {
    await store.readRecord('sensitive');
    return false;
  } catch (error) {
    return !(error instanceof Error && 'syscall' in error);
  }
}
