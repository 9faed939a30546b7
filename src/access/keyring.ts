import { createHmac, createSecretKey, type KeyObject, randomBytes, timingSafeEqual } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { LRUCache } from 'lru-cache';
import { SequencerError } from '../common/errors.ts';
import type { Logger } from '../common/logger.ts';
import { changeRecord, loadRecord } from '../store/repository.ts';
import type { Store } from '../store/store.ts';

/** The signing secrets. The first signs; all of them verify, so that one can be retired without locking anyone out. */
export class Keyring {
  #secrets: readonly string[] = [];
  #keys: readonly KeyObject[] = [];
  readonly #store: Store | undefined;
  /** A person's every request needs the same few signatures. */
  readonly #recent = new LRUCache<string, string[]>({ max: 2000 });

  /** `store` is where generated secrets are kept. Those that the author gave are never stored. */
  constructor(secrets: readonly string[], store?: Store) {
    this.#store = store;
    this.#use(secrets);
  }

  /** 128 bits under each secret. The first part names the purpose, so that no signature can stand in for another. */
  signatures(...parts: string[]): string[] {
    const message = parts.join('\0');
    let all = this.#recent.get(message);
    if (!all) {
      all = this.#keys.map((key) => createHmac('sha256', key).update(message).digest().toString('base64url', 0, 16));
      if (message.length <= 200) this.#recent.set(message, all);
    }
    return all;
  }

  sign(...parts: string[]): string {
    return this.signatures(...parts)[0] ?? '';
  }

  verify(signature: string, ...parts: string[]): boolean {
    const given = Buffer.from(signature);
    return this.signatures(...parts).some(
      (expected) => given.length === expected.length && timingSafeEqual(given, Buffer.from(expected)),
    );
  }

  /**
   * Stores the secrets again if the store has lost one, and resolves with whether it had. Others that it holds, from a
   * backup or another server, are kept and taken on, so that cookies and links signed with either go on working.
   */
  async restoreRecord(): Promise<boolean> {
    if (!this.#store) return false;
    const merge = (record?: Secrets): Secrets => ({
      secrets: [...new Set([...this.#secrets, ...(record?.secrets ?? [])])],
    });
    const found = await loadRecord<Secrets>(this.#store, 'secret');
    const wasLost = this.#secrets.some((secret) => !found?.secrets?.includes(secret));
    const record = wasLost ? await changeRecord(this.#store, 'secret', merge) : found;
    if (record?.secrets && !isDeepStrictEqual(record.secrets, this.#secrets)) this.#use(record.secrets);
    return wasLost;
  }

  #use(secrets: readonly string[]): void {
    this.#keys = secrets.map((secret) => createSecretKey(secret, 'utf8'));
    this.#secrets = secrets;
    this.#recent.clear();
  }
}

/** The `secret` record. */
interface Secrets {
  readonly secrets?: readonly string[];
}

/** From the option, else `SEQUENCER_SECRET`, else the store, where the first process to start leaves one. */
export async function loadKeyring(store: Store, logger: Logger, secret?: string | readonly string[]): Promise<Keyring> {
  const given = secret ?? (process.env.SEQUENCER_SECRET || undefined);
  if (given !== undefined) {
    const secrets = [given].flat();
    if (Number(secrets[0]?.length) < 32) logger.warn('The signing secret is short. Use 32 random characters or more.');
    return new Keyring(secrets);
  }
  const generate = (record?: Secrets): Secrets | undefined =>
    record ? undefined : { secrets: [randomBytes(32).toString('base64url')] };
  const record = (await loadRecord<Secrets>(store, 'secret')) ?? (await changeRecord(store, 'secret', generate));
  if (!record?.secrets?.length)
    throw new SequencerError('The store\'s "secret" record holds no secret. Restore it from a backup.');
  return new Keyring(record.secrets, store);
}
