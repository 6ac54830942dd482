/** The reading threads. A key's reads all go to one of them, so it can hold up no key that has another. */
import { join } from 'node:path';
import { MessageChannel, Worker } from 'node:worker_threads';
import { LedgerError, StoreUnavailableError } from '../../../infra/errors';
import type { StoreAddress } from '../../../infra/store';
import { within } from '../../../infra/within';
import { LIMITS } from '../limits';
import type { Job, Piece } from './pieces';

/** A thread has connections and memory of its own, so all but the first go when they have been idle this long. */
const IDLE_MS = 60_000;
const EXIT_WITHIN_MS = 5_000;

const ERRORS: Record<string, typeof LedgerError> = {
  LedgerError,
  StoreUnavailableError,
  UnreadableEventError: LedgerError,
};

const STOPPED: Piece = { error: { name: 'LedgerError', message: 'the reading thread has stopped' } };

interface Thread {
  worker: Worker;
  /** A job stays here until the thread has let go of it, which may be after it is cancelled. */
  jobs: Set<{ key: string }>;
  idle?: NodeJS.Timeout;
}

export class ReadingThreads {
  private threads: Thread[] = [];

  constructor(private readonly address: StoreAddress) {}

  async *run(key: string, job: Job, now: number): AsyncGenerator<unknown> {
    const thread = this.threadFor(key);
    const [held, { port1: port, port2 }] = [{ key }, new MessageChannel()];
    let hear: (piece: Piece) => void = () => undefined;
    let isClosed = false;
    port.on('message', (piece: Piece) => hear(piece)).once('close', () => ((isClosed = true), hear(STOPPED)));
    clearTimeout(thread.idle);
    thread.jobs.add(held);
    try {
      thread.worker.postMessage({ job, port: port2, now }, [port2]);
      for (;;) {
        const { done, value, error } = isClosed
          ? STOPPED
          : await new Promise<Piece>((resolve) => ((hear = resolve), port.postMessage(0)));
        if (error)
          throw Object.assign(new (ERRORS[error.name] ?? Error)(error.message), error.stack && { stack: error.stack });
        if (done) return;
        yield value;
      }
    } finally {
      port.close();
      thread.jobs.delete(held);
      if (thread.jobs.size === 0 && thread !== this.threads[0])
        thread.idle = setTimeout(() => void this.stop(thread), IDLE_MS).unref();
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map((thread) => this.stop(thread)));
  }

  /** The one that is working for this key, or else an idle one, a new one, or the least busy. */
  private threadFor(key: string): Thread {
    const own = this.threads.find(({ jobs }) => [...jobs].some((job) => job.key === key));
    const [least] = this.threads.toSorted((a, b) => a.jobs.size - b.jobs.size);
    if (own) return own;
    return least && (least.jobs.size === 0 || this.threads.length >= LIMITS.readingThreads) ? least : this.start();
  }

  /** If it dies, its jobs hear so by their ports. */
  private start(): Thread {
    const worker = new Worker(join(__dirname, 'thread.js'), { workerData: this.address });
    const thread: Thread = { worker, jobs: new Set() };
    worker.on('error', () => undefined).once('exit', () => this.forget(thread));
    this.threads.push(thread);
    return thread;
  }

  private forget(thread: Thread): void {
    clearTimeout(thread.idle);
    this.threads = this.threads.filter((other) => other !== thread);
  }

  /** One that is stuck in the store must not keep the process alive. */
  private async stop(thread: Thread): Promise<void> {
    if (!this.threads.includes(thread)) return;
    this.forget(thread);
    thread.worker.postMessage('close');
    const exit = new Promise<void>((resolve) => thread.worker.once('exit', () => resolve()));
    await within(EXIT_WITHIN_MS, exit, () => thread.worker.unref());
  }
}
