import { existsSync, readFileSync } from 'node:fs';

/** The most memory that this process has held, in bytes. On Linux `maxRSS` starts at what its parent held. */
export function peak() {
  if (!existsSync('/proc/self/status')) return process.resourceUsage().maxRSS * 1024;
  return /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1] * 1024;
}
