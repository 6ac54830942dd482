/** The client, with what it lacks: retries under one deadline, a bound on calls in flight, and errors that explain. */
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import {
  type EndPoint,
  ErrorType,
  type EventStoreDBClient,
  type ResolvedEvent,
  type StreamingRead,
} from '@eventstore/db-client';
import { DamagedStreamError, LedgerError, StoreUnavailableError } from '../errors';
import { Cluster, type Leader } from './cluster';
import { refuseTlsMistake } from './tls';
import type { EventStoreUrl } from './url';

/** Each call takes an HTTP/2 stream, and servers have been seen to stall at 100. */
export const MAX_CALLS = 32;

const MAX_PAUSE_MS = 200;
const WATCH_EVERY_MS = 100;
/** A leader that is silent for so long may be frozen, so the other nodes are asked who leads. */
const SUSPECT_AFTER_MS = 400;
/** Once a call has given up, those that were queued behind it fail at once, or each would wait its own deadline in turn. */
const FAIL_AT_ONCE_MS = 300;

/** One try of a call. */
export interface Try {
  client: EventStoreDBClient;
  /** Call it at each sign of life. */
  heard(): void;
  /** The try sets this to what makes it reject with the error. */
  abort?(error: Error): void;
  /** The try sets this if the server may rightly be silent until the call's deadline. */
  isPatient?: boolean;
}

type ClientError = Error & { streamName?: string; maxAppendSize?: number; leader?: EndPoint };

/** Time in which this process was too busy to hear an answer is not held against the server. */
class Stopwatch {
  private total = 0;
  private readAt = performance.now();

  get ms(): number {
    const now = performance.now();
    this.total += Math.min(now - this.readAt, 1000);
    this.readAt = now;
    return this.total;
  }
}

export class Connection {
  /** For every call. A follower would answer reads from a copy that may lack an acknowledged append. */
  readonly options: { requiresLeader: true; credentials: EventStoreUrl['credentials']; deadline: number };
  private readonly cluster: Cluster;
  private readonly waiting: (() => void)[] = [];
  private calls = 0;
  private closed = false;
  /** Whether the URL is known to fit the server, or has been held against it already. */
  private isUrlTried = false;
  private outage: { error: Error; until: number } | undefined;

  constructor(readonly url: EventStoreUrl) {
    this.cluster = new Cluster(url);
    this.options = { requiresLeader: true, credentials: url.credentials, deadline: url.tryMs };
    if (isMainThread) for (const warning of url.warnings) process.emitWarning(warning);
  }

  /** Makes a call that is safe to repeat, and until the deadline repeats it while it fails for a reason that may pass. */
  async call<T>(attempt: (once: Try) => Promise<T>): Promise<T> {
    const elapsed = new Stopwatch();
    for (let pause = 25; ; pause = Math.min(2 * pause, MAX_PAUSE_MS)) {
      try {
        return await this.inTurn(() => this.tryOnce(attempt, elapsed));
      } catch (cause) {
        const error = this.explain(cause as Error);
        if (cause instanceof LedgerError || !(error instanceof StoreUnavailableError) || this.closed) throw error;
        if (elapsed.ms + pause >= this.url.deadlineMs) {
          this.outage = { error, until: performance.now() + FAIL_AT_ONCE_MS };
          throw error;
        }
        await sleep(pause);
      }
    }
  }

  /** What a read gives, up to the first event that `isEnough`. Undefined for a stream that is not found. */
  read<E extends ResolvedEvent>(
    start: (once: Try) => StreamingRead<E>,
    isEnough?: (event: E) => boolean,
  ): Promise<E[] | undefined> {
    return this.call(async (once) => {
      const read = start(once).on('error', () => {});
      // A read that is merely cancelled ends as if it were complete.
      once.abort = (error) => read.destroy(error);
      const cancel = (): void => void read.cancel().catch(() => {});
      const events: E[] = [];
      try {
        for await (const event of read) {
          events.push(event);
          once.heard();
          if (!isEnough?.(event)) continue;
          cancel();
          break;
        }
        return events;
      } catch (error) {
        if (typeOf(error) === ErrorType.STREAM_NOT_FOUND) return undefined;
        cancel();
        throw error;
      }
    });
  }

  close(): void {
    this.closed = true;
    this.cluster.close();
  }

  private async tryOnce<T>(attempt: (once: Try) => Promise<T>, elapsed: Stopwatch): Promise<T> {
    if (this.closed) throw new Error('the connection was closed');
    if (this.outage && performance.now() < this.outage.until) throw this.outage.error;
    let leader: Leader | undefined;
    try {
      leader = await this.cluster.find();
      const result = await this.watch(leader, attempt, elapsed);
      this.isUrlTried = true;
      return result;
    } catch (cause) {
      if (cause instanceof LedgerError || !(this.explain(cause as Error) instanceof StoreUnavailableError)) throw cause;
      if (leader) this.cluster.doubt(leader, (cause as ClientError).leader);
      if (!this.isUrlTried) {
        this.isUrlTried = true;
        await refuseTlsMistake(this.url, leader ? [leader.address] : this.url.hosts);
      }
      throw cause;
    }
  }

  /** The client gives reads no deadline, and would wait for a frozen node long after another has taken over. */
  private async watch<T>(leader: Leader, attempt: (once: Try) => Promise<T>, elapsed: Stopwatch): Promise<T> {
    const { cluster, url } = this;
    const startedAt = elapsed.ms;
    let heardAt: number | undefined;
    const once: Try = { client: leader.client, heard: () => void (heardAt = elapsed.ms) };
    const timer = setInterval(() => {
      const silence = elapsed.ms - (heardAt ?? startedAt);
      const isLate = heardAt === undefined && elapsed.ms >= url.deadlineMs;
      if (isLate || silence >= (once.isPatient ? url.deadlineMs : url.tryMs))
        once.abort?.(new Error(`no answer for ${Math.round(silence)} ms`));
      else if (silence < SUSPECT_AFTER_MS) return;
      else if (cluster.leader && cluster.leader.address !== leader.address)
        once.abort?.(new Error('the leader has changed'));
      else cluster.ask();
    }, WATCH_EVERY_MS);
    try {
      return await attempt(once);
    } finally {
      clearInterval(timer);
    }
  }

  private async inTurn<T>(attempt: () => Promise<T>): Promise<T> {
    if (this.calls < MAX_CALLS) this.calls++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await attempt();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.calls--;
    }
  }

  private explain(error: ClientError): Error {
    if (error instanceof LedgerError) return error;
    const { hosts, prefix, tls } = this.url;
    const server = `EventStoreDB at ${hosts.join()}`;
    switch (typeOf(error)) {
      case ErrorType.ACCESS_DENIED:
        return new LedgerError(
          `${server} denied access. Check the user and password; the user must be able to read $all.` +
            (tls ? '' : ' With tls=false the password is not sent.'),
        );
      case ErrorType.STREAM_DELETED:
        return hiddenEvents(prefix, error.streamName?.slice(prefix.length) ?? '', 'was deleted');
      case ErrorType.MAXIMUM_APPEND_SIZE_EXCEEDED:
        return new LedgerError(
          `${server} takes at most ${error.maxAppendSize} bytes in an append. Set its MaxAppendSize to 1048576 or more.`,
        );
      default:
        return new StoreUnavailableError(`${server} is unavailable: ${error.message || typeOf(error)}`);
    }
  }
}

export function typeOf(error: unknown): ErrorType | undefined {
  return (error as { type?: ErrorType }).type;
}

export function hiddenEvents(prefix: string, stream: string, how = 'was deleted or truncated'): DamagedStreamError {
  return new DamagedStreamError(
    stream,
    `Stream ${prefix}${stream} ${how}. Unless a scavenge has run since, its events are still in $all and can be saved: run \`airledger verify\` now`,
  );
}

/** Maps a few items at a time. After a failure it starts no more, and rejects once those under way have ended. */
export async function mapConcurrently<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results = new Array<R>(items.length);
  const failures: unknown[] = [];
  let next = 0;
  async function worker(): Promise<void> {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      results[index] = await work(items[index]!);
    }
  }
  const workers = Array.from({ length: Math.min(MAX_CALLS, items.length) }, worker);
  await Promise.all(workers.map((running) => running.catch((error) => failures.push(error))));
  if (failures.length) throw failures[0];
  return results;
}
