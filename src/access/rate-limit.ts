import { isIPv6 } from 'node:net';
import { LRUCache } from 'lru-cache';

/** Counts what each client does within a window of time, in this process. */
export class RateLimit {
  readonly #most: number;
  readonly #counts: LRUCache<string, { count: number }>;

  constructor(most: number, window: number) {
    this.#most = most;
    this.#counts = new LRUCache({ maxSize: 50_000, sizeCalculation: () => 1, ttl: window });
  }

  /** Counts one more, and tells whether that is still within the limit. */
  take(address: string): boolean {
    const client = clientOf(address);
    const tally = this.#counts.get(client) ?? { count: 0 };
    if (tally.count === 0) this.#counts.set(client, tally);
    tally.count += 1;
    return tally.count <= this.#most;
  }

  forget(address: string): void {
    this.#counts.delete(clientOf(address));
  }
}

/** Some proxies add the port, and one IPv6 customer has a whole /64 to choose addresses from. */
function clientOf(given: string): string {
  const address = given.replace(/^\[(.*)\](:\d+)?$|^(?:::ffff:)?([\d.]+)(:\d+)?$/i, '$1$3').replace(/%.*/, '');
  if (!isIPv6(address)) return address.slice(0, 64);
  const [head = [], tail = []] = address.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16))
    .join(':');
}

export function isLoopback(address: string): boolean {
  return address === '::1' || clientOf(address).startsWith('127.');
}
