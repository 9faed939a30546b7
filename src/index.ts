import type { SequencerOptions } from './options.ts';
import type { Sequencer } from './sequencer.ts';

export type { DraftDetail } from './admin/detail.ts';
export type { Drafts } from './admin/drafts.ts';
export type { ExportOptions } from './admin/export.ts';
export type { DraftFilter } from './admin/filter.ts';
export type { MarkReport } from './admin/handling.ts';
export type { Imported, ImportOptions } from './admin/import.ts';
export type { DraftInfo } from './admin/info.ts';
export type { PurgeOptions, PurgeReport } from './admin/purge.ts';
export type { Download } from './admin/recording.ts';
export type { DraftRow } from './admin/row.ts';
export type { StartOptions } from './admin/start.ts';
export type { Stats } from './admin/stats.ts';
export { SequencerError } from './common/errors.ts';
export type { Logger } from './common/logger.ts';
export { defineFieldType } from './fields/custom.ts';
export type { FieldType } from './fields/field.ts';
export type { Answers, Upload, Value } from './fields/value.ts';
export type { SequencerEvents } from './jobs/events.ts';
export type { SweepOptions, SweepReport } from './jobs/sweep.ts';
export { defineWizard } from './load/define.ts';
export { loadWizards } from './load/definitions.ts';
export type { SequencerOptions } from './options.ts';
export type { Sequencer } from './sequencer.ts';
export { fileStore } from './store/file/file-store.ts';
export { memoryStore } from './store/memory.ts';
export type { AuditEntry, Store } from './store/store.ts';
export type {
  DraftHandle,
  FieldDefinition,
  OwnPage,
  StepDefinition,
  Submission,
  WizardDefinition,
} from './wizard/definition.ts';
export { defineSteps, type PageChain, type StepChain } from './wizard/step-chain.ts';
export type { Wizard } from './wizard/wizard.ts';

/**
 * Opens the store, and starts the sweep and the delivery of submissions.
 *
 * @example
 * const sequencer = await createSequencer({ wizards: [signup], dataDir: 'data' });
 * new Koa().use(sequencer.middleware()).listen(3000);
 */
export async function createSequencer(options: SequencerOptions): Promise<Sequencer> {
  // Most of the package is loaded here, so that a module which only defines a wizard does not wait for it.
  const sequencer = await import('./sequencer.ts');
  return sequencer.createSequencer(options);
}
