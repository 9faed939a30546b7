import { milliseconds } from '../common/units.ts';
import type { Draft } from '../draft/draft.ts';
import { changeRecord, loadRecord } from '../store/repository.ts';
import type { Store } from '../store/store.ts';
import type { RetentionRules } from '../wizard/definition.ts';
import type { Wizard } from '../wizard/wizard.ts';
import type { Core } from './core.ts';

export interface RetentionOptions extends RetentionRules {
  /** A cron expression, or `false` to sweep only on request. Default: `'0 3 * * *'`. */
  readonly schedule?: string | false;
  /** The schedule's time zone, such as `'Europe/Berlin'`. Default: the server's. */
  readonly timezone?: string;
}

export type Rules = Required<RetentionRules>;

/** The rules in force. They are kept in the store, so that the command line sweeps as the server does. */
export interface Policy {
  readonly all: Rules;
  readonly wizards: Readonly<Record<string, Rules>>;
}

const DEFAULTS: Rules = { drafts: { archiveAfter: '30d' }, completed: { archiveAfter: '90d' }, archives: 'keep' };

export function rulesFor(general: RetentionRules, wizard?: Wizard): Rules {
  const pick = <Key extends keyof Rules>(key: Key): Rules[Key] =>
    (wizard?.retention?.[key] ?? general[key] ?? DEFAULTS[key]) as Rules[Key];
  return { drafts: pick('drafts'), completed: pick('completed'), archives: pick('archives') };
}

/** A wizard that this server does not run keeps the rules that it last ran with. */
export async function recordPolicy({ store, wizards }: Core, general: RetentionRules): Promise<void> {
  const own = Object.fromEntries([...wizards].map(([name, wizard]) => [name, rulesFor(general, wizard)]));
  await changeRecord<Policy>(store, 'retention', (recorded) => {
    const policy = { all: rulesFor(general), wizards: { ...recorded?.wizards, ...own } };
    return JSON.stringify(policy) === JSON.stringify(recorded) ? undefined : policy;
  });
}

export async function loadRules(store: Store): Promise<(wizard: string) => Rules> {
  const { all, wizards } = (await loadRecord<Policy>(store, 'retention')) ?? { all: DEFAULTS, wizards: {} };
  return (wizard) => (Object.hasOwn(wizards, wizard) && wizards[wizard]) || all;
}

/** How long a rule leaves a document alone, in milliseconds; nothing if for good. */
export function lifeOf(rule: Rules[keyof Rules]): number | undefined {
  if (rule === 'keep') return undefined;
  return milliseconds('archiveAfter' in rule ? rule.archiveAfter : rule.deleteAfter);
}

export function ruleFor({ status }: Draft, rules: Rules): Rules['drafts'] {
  return status === 'draft' ? rules.drafts : rules.completed;
}

export function keptUntil(draft: Draft, rules: Rules): Date | undefined {
  const life = lifeOf(ruleFor(draft, rules));
  return life === undefined ? undefined : new Date(Date.parse(draft.updated) + life);
}
