// The first look at many drafts takes seconds. A browser is shown how far it has got, and comes back for the result.

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { isBrowserPage } from '../http/address.ts';
import { type ConsoleRequest, show } from './console-request.ts';
import { addressWith } from './search-words.ts';

const PATIENCE = 700;
/** Fewer are read before a page could be of use. */
const MANY = 2000;
const LATE = Symbol('late');

/** By the admin, the page, its inputs and a token. Behind a load balancer, another process starts the work again. */
const underWay = new LRUCache<string, Promise<unknown>>({ max: 100, ttl: 30_000, ttlAutopurge: true });

/** The result of the work, or nothing if the browser has been sent a page to wait on. */
export async function unlessWaiting<T>(
  request: ConsoleRequest,
  page: { readonly path: string; readonly inputs: readonly [string, string][] },
  start: () => Promise<T>,
): Promise<T | undefined> {
  if (!isBrowserPage(request.ctx)) return start();
  const token = request.input.get('waiting') ?? randomUUID();
  const key = JSON.stringify([request.admin, page.path, page.inputs, token]);
  const work = (underWay.get(key) as Promise<T> | undefined) ?? start();
  underWay.delete(key);
  for (;;) {
    const result = await Promise.race([work, sleep(PATIENCE, LATE, { ref: false })]);
    if (result !== LATE) return result as T;
    const progress = progressOf(request);
    if (progress.done < MANY) continue;
    underWay.set(key, work);
    request.ctx.set('Refresh', `0; url=${addressWith(request, page.path, [...page.inputs, ['waiting', token]])}`);
    return void show(request, 'waiting', { title: 'Reading the forms', ...progress });
  }
}

function progressOf({ operator }: ConsoleRequest): { done: number; total?: number } {
  const { store, wizards, tableIndex } = operator.services;
  const names = [...wizards.keys()];
  const [forTable] = names.flatMap((name) => tableIndex?.progress(name) ?? []);
  return forTable ?? { done: names.reduce((sum, name) => sum + (store.progress?.(name) ?? 0), 0) };
}
