/** Runs long reads on a thread of their own, so that no search, estimate, PDF or verification holds up a command. */
import { join } from 'node:path';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { LedgerError, StoreUnavailableError } from '../../../infra/errors';
import type { Ledger } from '../../core/ledger/ledger';
import { ANSWERS, STREAMS } from './tasks';

type Tasks = typeof ANSWERS & typeof STREAMS;
type ArgumentsOf<N extends keyof Tasks> = Tasks[N] extends (ledger: Ledger, ...rest: infer A) => unknown ? A : never;
type PieceOf<N extends keyof typeof STREAMS> = ReturnType<Tasks[N]> extends AsyncGenerator<infer T> ? T : never;

export interface Job {
  task: keyof Tasks;
  args: unknown[];
}

export type Piece = { done?: boolean; value?: unknown; error?: Error };

const ERRORS: Record<string, typeof LedgerError> = {
  LedgerError,
  StoreUnavailableError,
  UnreadableEventError: LedgerError,
};

export async function* piecesOf(ledger: Ledger, { task, args }: Job): AsyncGenerator<unknown> {
  const run = { ...ANSWERS, ...STREAMS }[task] as (ledger: Ledger, ...rest: unknown[]) => unknown;
  if (task in STREAMS) yield* run(ledger, ...args) as AsyncGenerator<unknown>;
  else yield await run(ledger, ...args);
}

export class Reader {
  private worker: Worker | undefined;
  private readonly ports = new Set<MessagePort>();

  /** A ledger that was opened without threads is read on this one. */
  constructor(private readonly ledger: Ledger) {}

  async ask<N extends keyof typeof ANSWERS>(task: N, ...args: ArgumentsOf<N>): Promise<Awaited<ReturnType<Tasks[N]>>> {
    let answer: unknown;
    for await (answer of this.run({ task, args })) break;
    return answer as Awaited<ReturnType<Tasks[N]>>;
  }

  stream<N extends keyof typeof STREAMS>(task: N, ...args: ArgumentsOf<N>): AsyncGenerator<PieceOf<N>> {
    return this.run({ task, args }) as AsyncGenerator<PieceOf<N>>;
  }

  /** Ends the tasks that are still under way. */
  async close(): Promise<void> {
    const { worker } = this;
    if (!worker) return;
    for (const port of this.ports) port.close();
    worker.postMessage('close');
    await new Promise((resolve) => worker.once('exit', resolve));
  }

  private async *run(job: Job): AsyncGenerator<unknown> {
    const { ledger } = this;
    await ledger.current();
    if (!ledger.threadAddress) return yield* piecesOf(ledger, job);

    const { port1: port, port2 } = new MessageChannel();
    let hear: (piece: Piece) => void = () => undefined;
    let isClosed = false;
    const ended: Piece = { error: { name: 'LedgerError', message: 'the reading thread has stopped' } };
    port.on('message', (piece: Piece) => hear(piece)).once('close', () => ((isClosed = true), hear(ended)));
    this.ports.add(port);
    try {
      this.started().postMessage({ job, port: port2, now: ledger.now() }, [port2]);
      for (;;) {
        const { done, value, error } = isClosed
          ? ended
          : await new Promise<Piece>((resolve) => ((hear = resolve), port.postMessage(0)));
        if (error)
          throw Object.assign(new (ERRORS[error.name] ?? Error)(error.message), error.stack && { stack: error.stack });
        if (done) return;
        yield value;
      }
    } finally {
      this.ports.delete(port);
      port.close();
    }
  }

  /** If it dies, its tasks hear so by their ports, and the next task starts another. */
  private started(): Worker {
    return (this.worker ??= new Worker(join(__dirname, 'thread.js'), { workerData: this.ledger.threadAddress })
      .on('error', () => undefined)
      .once('exit', () => (this.worker = undefined)));
  }
}
