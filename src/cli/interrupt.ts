import { constants } from 'node:os';
import { SequencerError } from '../common/errors.ts';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
type Signal = (typeof SIGNALS)[number];

export class Interrupted extends SequencerError {
  /** What a shell reports for a process that the signal ended. */
  readonly exitCode: number;

  constructor(signal: Signal, message: string) {
    super(message);
    this.exitCode = 128 + constants.signals[signal];
  }
}

/** Lets Ctrl-C stop the work at a point of its choosing, and then fails with what `progress` says. */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>, progress: () => string): Promise<T> {
  const controller = new AbortController();
  const stop = (signal: Signal): void => controller.abort(signal);
  // Not `once`: under npx, one Ctrl-C can arrive twice.
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    return await work(controller.signal);
  } catch (error) {
    const signal = SIGNALS.find((name) => name === error);
    throw signal ? new Interrupted(signal, `Interrupted. ${progress()}`) : error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, stop);
  }
}
