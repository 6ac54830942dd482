/** Decides when the read models catch up: on demand, and before they fall too far behind this process's appends. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Store, StoreAddress } from '../../infra/store';
import { type Progress, Projector } from './projector';
import { ProjectorThread } from './thread';

/** Until an event is projected, the command loop keeps a note of it in memory. These bound how many. */
const START_AT_EVENTS = 50_000;
const WAIT_AT_EVENTS = 500_000;

export interface ReadModels {
  /** Resolves once the read models hold every append acknowledged so far, by any process. */
  current(): Promise<void>;
  /**
   * Call after appending. It waits only when the read models are too far behind. They start to catch up at a lag of
   * `startAt` events: the longer the lag, the fewer times each account's rows are written.
   */
  keepUp(appended: number, startAt?: number): Promise<void>;
  rebuild(progress?: Progress): Promise<void>;
  close(): Promise<void>;
}

export class LiveReadModels implements ReadModels {
  private readonly inline: Projector;
  private readonly thread: ProjectorThread | undefined;
  private usesThread: boolean;
  private running: Promise<void> | undefined;
  private next: Promise<void> | undefined;
  private appended = 0;
  private projected = 0;

  /** With `thread`, that store is projected on a second thread: `always`, or from the first long piece of work on. */
  constructor(store: Store, thread?: { address: StoreAddress; always: boolean }) {
    this.inline = new Projector(store.log, store.readDb);
    this.thread = thread && new ProjectorThread(thread.address);
    this.usesThread = thread?.always ?? false;
  }

  prepare(progress?: Progress): Promise<void> {
    return this.inline.prepare(progress);
  }

  /** A run that is under way may have started too early for the caller, so callers share the one after it. */
  current(): Promise<void> {
    if (!this.running) return this.run();
    const again = (): Promise<void> => {
      this.next = undefined;
      return this.running ?? this.run();
    };
    return (this.next ??= this.running.then(again, again));
  }

  async keepUp(appended: number, startAt = START_AT_EVENTS): Promise<void> {
    this.appended += appended;
    const lag = this.appended - this.projected;
    if (lag < startAt) return;
    this.usesThread = this.thread !== undefined;
    if (!this.usesThread || lag >= WAIT_AT_EVENTS) return this.running ?? this.run();
    // A failure here is met again, and reported, by whoever next has to wait.
    if (!this.running) this.run().catch(() => undefined);
    // The embedded store answers at once, so long work would never hear from the thread that its run has ended.
    else await nextTurn();
  }

  async rebuild(progress?: Progress): Promise<void> {
    await this.inline.rebuild(progress);
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.running, this.next]);
    await this.thread?.close();
  }

  private run(): Promise<void> {
    const { appended } = this;
    const projector = (this.usesThread && this.thread) || this.inline;
    this.running = projector
      .catchUp()
      .then(() => void (this.projected = appended))
      .finally(() => (this.running = undefined));
    return this.running;
  }
}

/** For a dry run, whose events never reach the read models. */
export const FROZEN_READ_MODELS: ReadModels = {
  current: async () => undefined,
  keepUp: async () => undefined,
  rebuild: () => Promise.reject(new Error('a dry run has no read models of its own')),
  close: async () => undefined,
};
