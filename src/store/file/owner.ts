import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { hostname } from 'node:os';
import { hasCode } from '../../common/errors.ts';

// A temporary file is named after the process that makes it, so that what a crash left can be told from work under way.

/** Names the processes whose ids this one can look up: those of the same machine and container. */
const HOST = createHash('sha256')
  .update(hostname() + (fs.existsSync('/proc/self/ns/pid') ? fs.readlinkSync('/proc/self/ns/pid') : ''))
  .digest('hex')
  .slice(0, 8);
const OWNER = `${HOST}-${process.pid}-${randomBytes(4).toString('hex')}`;
let names = 0;

/** A name that starts with the subject and a dot, and is never given again. */
export function ownName(subject: string): string {
  return `${subject}.${OWNER}-${names++}`;
}

export function ownerHasDied(name: string): boolean {
  const [host, pid] = name.slice(name.lastIndexOf('.') + 1).split('-');
  try {
    return host === HOST && !process.kill(Number(pid), 0);
  } catch (error) {
    return hasCode(error, 'ESRCH');
  }
}
