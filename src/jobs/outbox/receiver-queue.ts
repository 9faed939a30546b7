import { after } from '../time.ts';

/** It must not reject. */
type Task = () => Promise<void>;

const AT_ONCE = 10;

/**
 * This process's attempts at one receiver: a few at once, in order of arrival. Each receiver has its own queue, so that
 * one which hangs holds up no other. Nothing is lost with a queue, since what is due is found again in the store.
 */
export class ReceiverQueue {
  /** What the receiver last told this process: that it took a delivery, or that it wants no more. */
  status: 'unknown' | 'accepting' | 'gone' = 'unknown';
  readonly #running = new Map<string, Promise<void>>();
  readonly #waiting = new Map<string, Task>();
  readonly #urgent = new Map<string, Task>();
  #pause: { readonly until: number; cancel(): void } | undefined;
  #closed = false;

  /** Whether a task that is added now starts at once. */
  get hasRoom(): boolean {
    return !this.#closed && !this.#pause && this.#running.size < AT_ONCE;
  }

  /** A key is in the queue once at most. An urgent task goes first, and even during a pause. */
  add(key: string, task: Task, { urgent = false } = {}): void {
    if (this.#running.has(key)) return;
    if (urgent) {
      this.#waiting.delete(key);
      this.#urgent.set(key, task);
    } else if (!this.#urgent.has(key)) {
      this.#waiting.set(key, task);
    }
    this.#startTasks();
  }

  /** Starts nothing for this long. It never shortens a pause. */
  pause(length: number): void {
    const until = performance.now() + length;
    if (length === 0 || (this.#pause && this.#pause.until >= until)) return;
    this.#pause?.cancel();
    const cancel = after(length, () => {
      this.#pause = undefined;
      this.#startTasks();
    });
    this.#pause = { until, cancel };
  }

  /** Starts no more, and resolves once the running tasks have ended. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all(this.#running.values());
    this.#pause?.cancel();
  }

  #startTasks(): void {
    for (const tasks of this.#pause ? [this.#urgent] : [this.#urgent, this.#waiting]) {
      for (const [key, task] of tasks) {
        if (this.#closed || this.#running.size >= AT_ONCE) return;
        tasks.delete(key);
        const running = task().finally(() => {
          this.#running.delete(key);
          this.#startTasks();
        });
        this.#running.set(key, running);
      }
    }
  }
}
