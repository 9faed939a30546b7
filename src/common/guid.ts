import { randomUUID } from 'node:crypto';

const GUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** Whether the text is a GUID in the one spelling that may become part of a path: lower case, with hyphens. */
export function isGuid(text: string): boolean {
  return GUID.test(text);
}

/** The GUID that a person or another program wrote, in upper case or braces perhaps. */
export function toGuid(text: string): string | undefined {
  const guid = text
    .trim()
    .toLowerCase()
    .replace(/^\{(.*)\}$/, '$1');
  return isGuid(guid) ? guid : undefined;
}

/** A short identifier for a tab or an entry. It need only differ from the few others in its draft. */
export function randomId(): string {
  return randomUUID().slice(-12);
}
