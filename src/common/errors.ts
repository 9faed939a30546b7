/** A failure whose message is complete: it names the cause and can be shown to a developer or an admin as it is. */
export class SequencerError extends Error {
  override name = 'SequencerError';
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && 'code' in error && codes.includes(String(error.code));
}

/** A full disk or a spent quota. The last code is PostgreSQL's. */
export function isOutOfSpace(error: unknown): boolean {
  return hasCode(error, 'ENOSPC', 'EDQUOT', '53100');
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** For `.catch()`: turns the given system errors into `undefined` and lets all others through. */
export function ignore(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, ...codes)) throw error;
  };
}
