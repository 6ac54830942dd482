/** The client, with what it lacks: retries, a bound on calls in flight, deadlines on reads, and errors that explain. */
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { ErrorType, EventStoreDBClient, type ResolvedEvent, type StreamingRead } from '@eventstore/db-client';
import { LedgerError, StoreUnavailableError } from '../errors';
import type { EventStoreUrl } from './url';

/** Each call takes an HTTP/2 stream, and servers have been seen to stall at 100. */
export const MAX_CALLS = 32;

/** The pauses between tries. Together they outlast an ordinary election. */
const RETRY_DELAYS_MS = [50, 200, 500, 1000, 2000, 4000];

export class Connection {
  readonly client: EventStoreDBClient;
  /** For every call. A follower would answer reads from a copy that may lack an acknowledged append. */
  readonly options: { requiresLeader: true; credentials: EventStoreUrl['credentials'] };
  private readonly waiting: (() => void)[] = [];
  private calls = 0;
  private closed = false;

  constructor(
    readonly url: EventStoreUrl,
    private readonly retryDelaysMs: readonly number[] = RETRY_DELAYS_MS,
  ) {
    this.client = createClient(url);
    this.options = { requiresLeader: true, credentials: url.credentials };
  }

  /** Makes a call that is safe to repeat, and repeats it while it fails for a reason that may pass. */
  async call<T>(attempt: () => Promise<T>): Promise<T> {
    for (let tries = 0; ; tries++) {
      try {
        return await this.inTurn(attempt);
      } catch (cause) {
        const error = this.explain(cause as Error);
        const delay = this.retryDelaysMs[tries];
        if (!(error instanceof StoreUnavailableError) || delay === undefined || this.closed) throw error;
        await sleep(delay);
      }
    }
  }

  /** All that a read gives; nothing for a stream that does not exist. */
  read<E extends ResolvedEvent>(start: () => StreamingRead<E>): Promise<E[]> {
    return this.call(async () => {
      const read = start().on('error', () => {});
      const silence = this.failWhenSilent(read);
      const events: E[] = [];
      try {
        for await (const event of read) {
          events.push(event);
          silence.refresh();
        }
        return events;
      } catch (error) {
        if (typeOf(error) === ErrorType.STREAM_NOT_FOUND) return [];
        read.cancel().catch(() => {});
        throw error;
      } finally {
        clearTimeout(silence);
      }
    });
  }

  /** The client gives reads no deadline, and one that is merely cancelled ends as if it were complete. */
  failWhenSilent(stream: { destroy(error: Error): unknown }): NodeJS.Timeout {
    const { deadlineMs } = this.url;
    return setTimeout(() => stream.destroy(new Error(`no answer for ${deadlineMs} ms`)), deadlineMs);
  }

  /** Calls in flight end by themselves: `dispose` would make a read that it cut short look complete. */
  close(): void {
    this.closed = true;
  }

  private async inTurn<T>(attempt: () => Promise<T>): Promise<T> {
    if (this.calls < MAX_CALLS) this.calls++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      // An append that starts in the turn in which another call's failure closes the channel throws out of reach.
      await nextTurn();
      if (this.closed) throw new Error('the connection was closed');
      return await attempt();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.calls--;
    }
  }

  private explain(error: Error & { streamName?: string; maxAppendSize?: number }): Error {
    if (error instanceof LedgerError) return error;
    const server = `EventStoreDB at ${this.url.hosts}`;
    switch (typeOf(error)) {
      case ErrorType.ACCESS_DENIED:
        return new LedgerError(
          `${server} denied access. Check the user and password; the user must be able to read $all.`,
        );
      case ErrorType.STREAM_DELETED:
        return new LedgerError(`${server} says that stream ${error.streamName} was deleted. Restore it from a backup.`);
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

/** Two protected members of the client, whose version 6.2.1 is its last. */
interface Internals {
  supports(): Promise<boolean>;
  handleError(client: unknown, error: Error): Promise<void>;
}

function createClient(url: EventStoreUrl): EventStoreDBClient {
  let client: EventStoreDBClient;
  try {
    client = EventStoreDBClient.connectionString(url.connectionString);
  } catch (error) {
    throw new LedgerError(`The EventStoreDB URL cannot be used: ${(error as Error).message}`);
  }
  const internals = client as unknown as Internals;
  // Keeps appends off BatchAppend, which has no deadline and shares its failures across the process. Passing
  // credentials does that too, but a user who signs in by certificate has none.
  internals.supports = async () => false;
  // The client never awaits this, and it rejects when a discovery that is under way fails.
  const { handleError } = internals;
  internals.handleError = (grpcClient, error) => handleError(grpcClient, error).catch(() => {});
  return client;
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
