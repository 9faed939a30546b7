export interface ExpressionMistake {
  /** Whole sentences: what is wrong, and what to write. */
  readonly message: string;
  /** Counted from 1, at the expression's first character. */
  readonly column: number;
  /** Set for a name without a type. Only the caller can tell whether it is asked later or misspelt. */
  readonly unknownName?: string;
}

/** Ends parsing at the first mistake. It never leaves `parse`. */
export class Unreadable extends Error {
  readonly column: number;

  constructor(offset: number, message: string) {
    super(message);
    this.column = offset + 1;
  }
}

/** The end of a message about a word that may have been meant as a subtraction. */
export function hyphenAdvice(word: string): string {
  return word.includes('-') ? ` To subtract, put spaces around the sign: ${word.replaceAll('-', ' - ').trim()}.` : '';
}
