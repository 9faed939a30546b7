import { SequencerError } from '../common/errors.ts';
import { isGuid } from '../common/guid.ts';
import { SLUG } from '../wizard/shapes.ts';

// Whatever becomes part of a path or a statement passes through here first.

export function wizardName(text: string): string {
  if (!SLUG.test(text)) throw new SequencerError(`${JSON.stringify(text)} is not a wizard's name.`);
  return text;
}

export function guid(text: string): string {
  if (!isGuid(text)) throw new SequencerError(`${JSON.stringify(text)} is not a lower-case GUID.`);
  return text;
}

export function countName(text: string): string {
  if (!/^[\da-f]{32}$/.test(text)) throw new SequencerError(`${JSON.stringify(text)} is not the name of a count.`);
  return text;
}
