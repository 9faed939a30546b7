// Libraries that synchronous code loads on first use, so that importing the package does not wait for them.

import { createRequire } from 'node:module';

/** A function that makes its value at the first call, and keeps it. */
export function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

const require = createRequire(import.meta.url);

export const levenshtein = once<typeof import('fastest-levenshtein')>(() => require('fastest-levenshtein'));
export const saxes = once<typeof import('saxes')>(() => require('saxes'));
export const yaml = once<typeof import('yaml')>(() => require('yaml'));
