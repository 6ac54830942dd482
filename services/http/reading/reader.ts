/** Runs long reads on other threads, so that no search, estimate, PDF or verification holds up a command. */
import type { EventEmitter } from 'node:events';
import { within } from '../../../infra/within';
import type { Ledger } from '../../core/ledger/ledger';
import { LIMITS } from '../limits';
import { Problem } from '../problems';
import { type Job, type Tasks, piecesOf } from './pieces';
import type { ANSWERS, STREAMS } from './tasks';
import { ReadingThreads } from './threads';

type ArgumentsOf<N extends keyof Tasks> = Tasks[N] extends (ledger: Ledger, ...rest: infer A) => unknown ? A : never;
type PieceOf<N extends keyof typeof STREAMS> = ReturnType<Tasks[N]> extends AsyncGenerator<infer T> ? T : never;

interface Shared {
  /** Undefined for a ledger that was opened without threads, which is read on this one. */
  threads: ReadingThreads | undefined;
  /** Each cancels a read that is under way. */
  running: Set<(why: Problem) => void>;
}

const unavailable = (code: string, detail: string): Problem => new Problem(503, code, detail, { retryAfter: 5 });

export class Reader {
  /** `limitMs` is how long an answer, or each piece of a file, may take. */
  constructor(
    private readonly ledger: Ledger,
    private readonly limitMs: number = LIMITS.readSeconds * 1000,
    private readonly shared: Shared = {
      threads: ledger.threadAddress && new ReadingThreads(ledger.threadAddress),
      running: new Set(),
    },
    private readonly client?: { key: string; response: EventEmitter & { destroyed: boolean } },
  ) {}

  /** For one request, whose reads are cancelled when its client leaves. */
  for(key: string, response: EventEmitter & { destroyed: boolean }): Reader {
    return new Reader(this.ledger, this.limitMs, this.shared, { key, response });
  }

  async ask<N extends keyof typeof ANSWERS>(task: N, ...args: ArgumentsOf<N>): Promise<Awaited<ReturnType<Tasks[N]>>> {
    let answer: unknown;
    for await (answer of this.run(task, args)) break;
    return answer as Awaited<ReturnType<Tasks[N]>>;
  }

  stream<N extends keyof typeof STREAMS>(task: N, ...args: ArgumentsOf<N>): AsyncGenerator<PieceOf<N>> {
    return this.run(task, args) as AsyncGenerator<PieceOf<N>>;
  }

  cancelAll(): void {
    for (const cancel of this.shared.running) cancel(unavailable('not-ready', 'the server is stopping'));
  }

  async close(): Promise<void> {
    this.cancelAll();
    await this.shared.threads?.close();
  }

  private async *run(task: Job['task'], args: unknown[]): AsyncGenerator<unknown> {
    const { ledger, client, limitMs, shared } = this;
    await ledger.current();
    const job: Job = { task, args, cancelled: new Int32Array(new SharedArrayBuffer(4)) };
    const pieces = shared.threads?.run(client?.key ?? '', job, ledger.now()) ?? piecesOf(ledger, job);
    let why: Problem | undefined;
    let interrupt: (why: Problem) => void = () => undefined;
    const cancel = (problem: Problem): void => {
      Atomics.store(job.cancelled, 0, 1);
      interrupt((why = problem));
    };
    const onLeaving = (): void => cancel(unavailable('cancelled', 'the client has left'));
    const tooLong = (): never => {
      throw unavailable('read-timeout', `the read took over ${limitMs / 1000} seconds: ask for less at a time`);
    };
    if (client?.response.destroyed) onLeaving();
    client?.response.once('close', onLeaving);
    shared.running.add(cancel);
    try {
      while (!why) {
        const next = new Promise<IteratorResult<unknown>>((resolve, reject) => {
          interrupt = reject;
          pieces.next().then(resolve, reject);
        });
        const piece = await within(limitMs, next, tooLong);
        if (piece.done) return;
        yield piece.value;
      }
      throw why;
    } finally {
      shared.running.delete(cancel);
      client?.response.off('close', onLeaving);
      Atomics.store(job.cancelled, 0, 1);
      // It takes effect once the piece that is under way has ended, for which nobody waits.
      pieces.return(undefined).catch(() => undefined);
    }
  }
}
