import { SequencerError } from './errors.ts';
import { printable } from './text.ts';

/** Where the sequencer reports. `console`, pino and winston all fit. */
export interface Logger {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

const toStderr = (message: string): void => console.error(`koa-sequencer: ${message}`);
export const defaultLogger: Logger = { info: toStderr, warn: toStderr, error: toStderr };

/** An error as a log may show it. A message from other people's code can quote answers, so only its origin is told. */
export function forLog(error: unknown): string {
  if (error instanceof SequencerError) return printable(error.message);
  if (!(error instanceof Error)) return `a thrown ${typeof error}`;
  const { name, code, syscall } = error as NodeJS.ErrnoException;
  const frames = error.stack?.split(error.message || '\n').at(-1);
  return printable([name, code, syscall, frames?.match(/^ +(at .*)$/m)?.[1]].filter(Boolean).join(' '));
}
