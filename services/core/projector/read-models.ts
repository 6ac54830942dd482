/** Decides when the read models catch up: on demand, and before they fall too far behind this process's appends. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Store, StoreAddress } from '../../../infra/store';
import { type Progress, Projector } from './projector';
import { ProjectorThread } from './thread';

/** Until an event is projected, the command loop keeps a note of it in memory. These bound how many. */
const START_AT_EVENTS = 5_000;
const INLINE_AT_EVENTS = 50_000;
const WAIT_AT_EVENTS = 500_000;
const EVENTS_PER_MARK = 5_000;

export interface ReadModels {
  /** Resolves once the read models hold every append acknowledged so far, by any process. */
  current(): Promise<void>;
  /** Call it with how many events this process has appended in all. It waits only when the read models are too far behind. */
  keepUp(appended: number): Promise<void>;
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
  /** Where the log ended when this process had appended so many events: a checkpoint then tells how many are projected. */
  private marks: { appended: number; position: number }[] = [];

  /** With `thread`, that store is projected on a second thread: `always`, or from the first long piece of work on. */
  constructor(
    private readonly store: Store,
    thread?: { address: StoreAddress; always: boolean },
  ) {
    this.inline = new Projector(store.log, store.readDb);
    this.thread = thread && new ProjectorThread(thread.address);
    this.usesThread = thread?.always ?? false;
  }

  prepare(progress?: Progress): Promise<void> {
    return this.inline.prepare(progress);
  }

  /** A run that is under way may have started too early for the caller, so callers share the one after it. */
  current(): Promise<void> {
    if (!this.running) return this.catchUp();
    this.thread?.stopFollowing();
    const again = (): Promise<void> => {
      this.next = undefined;
      return this.running ?? this.catchUp();
    };
    return (this.next ??= this.running.then(again, again));
  }

  async keepUp(appended: number): Promise<void> {
    this.appended = appended;
    const lag = this.appended - this.projected;
    if (lag < START_AT_EVENTS) return;
    const { thread } = this;
    if (!thread) return lag < INLINE_AT_EVENTS ? undefined : (this.running ?? this.catchUp());
    this.usesThread = true;
    if (this.appended - (this.marks.at(-1)?.appended ?? 0) >= EVENTS_PER_MARK)
      this.marks.push({ appended: this.appended, position: await this.store.log.lastPosition() });
    const running = this.running ?? this.next ?? this.track(thread.follow(), this.projected);
    if (lag >= WAIT_AT_EVENTS) return running;
    // A failure here is met again, and reported, by whoever next has to wait.
    running.catch(() => undefined);
    // The embedded store answers at once, so long work would never hear from the thread that its run has ended.
    await nextTurn();
  }

  async rebuild(progress?: Progress): Promise<void> {
    await this.inline.rebuild(progress);
  }

  async close(): Promise<void> {
    this.thread?.stopFollowing();
    await Promise.allSettled([this.running, this.next]);
    await this.thread?.close();
  }

  private catchUp(): Promise<void> {
    return this.track(((this.usesThread && this.thread) || this.inline).catchUp(), this.appended);
  }

  /** `atLeast` of this process's events are projected once the run has ended. */
  private track(run: Promise<number>, atLeast: number): Promise<void> {
    this.running = run
      .then((checkpoint) => {
        this.projected = Math.max(
          atLeast,
          this.marks.findLast(({ position }) => position <= checkpoint)?.appended ?? 0,
        );
        this.marks = this.marks.filter(({ position }) => position > checkpoint);
      })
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
