import { inspect } from 'node:util';
import { LRUCache } from 'lru-cache';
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

const HINT = ' (to log its message, set the "debug" option or run serve --debug)';

/** The errors that `forLog` has lately cut short, by what it made of them. Only kept once a logger wants them. */
let withheld: LRUCache<string, { error: unknown }> | undefined;

/** An error as a log may show it. A message from other people's code can quote answers, so only its origin is told. */
export function forLog(error: unknown): string {
  if (error instanceof SequencerError) return printable(error.message);
  const text = originOf(error) + HINT;
  withheld?.set(text, { error });
  return text;
}

function originOf(error: unknown): string {
  if (!(error instanceof Error)) return `a thrown ${typeof error}`;
  const { name, code, syscall } = error as NodeJS.ErrnoException;
  const frames = error.stack?.split(error.message || '\n').at(-1);
  return printable([name, code, syscall, frames?.match(/^ +(at .*)$/m)?.[1]].filter(Boolean).join(' '));
}

/** A logger that adds what `forLog` left out. Other loggers in the process still get only the origin. */
export function debugLogger(logger: Logger = defaultLogger): Logger {
  withheld ??= new LRUCache({ max: 100 });
  const errors = withheld;
  const inFull = (message: string): string => {
    const error = errors.find((_, text) => message.includes(text));
    if (!error) return message;
    // Indented, so that a message with line breaks cannot pass for an entry of the log.
    const lines = detailsOf(error.error)
      .split('\n')
      .map((line) => `  ${printable(line)}`);
    return [message.replace(HINT, ''), ...lines].join('\n');
  };
  return {
    info: (message) => logger.info(inFull(message)),
    warn: (message) => logger.warn(inFull(message)),
    error: (message) => logger.error(inFull(message)),
  };
}

/** The message, the stack and the causes. An error's other properties stay out: those of an HTTP client hold its keys. */
function detailsOf(error: unknown, depth = 0): string {
  if (!(error instanceof Error)) return inspect(error);
  const { message, stack = '', cause } = error;
  const own = stack.includes(message) ? stack : `${message}\n${stack}`;
  const causes = [...(error instanceof AggregateError ? error.errors : []), ...(cause === undefined ? [] : [cause])];
  return [own, ...(depth < 4 ? causes.map((one) => `Caused by: ${detailsOf(one, depth + 1)}`) : [])].join('\n');
}
