/** Runs one task, a piece at a time, on whichever thread this is. */
import type { Ledger } from '../../core/ledger/ledger';
import { ANSWERS, STREAMS } from './tasks';

export type Tasks = typeof ANSWERS & typeof STREAMS;

export interface Job {
  task: keyof Tasks;
  args: unknown[];
  /** Memory that both threads share, set to 1 once the answer is no longer wanted. A busy thread hears no message. */
  cancelled: Int32Array;
}

export type Piece = { done?: boolean; value?: unknown; error?: Error };

/** The ledger, its log, its read models and its catalog, each of which throws at the next use once the job is cancelled. */
function stoppable<T extends object>(target: T, job: Job): T {
  return new Proxy(target, {
    get(_target, name) {
      if (Atomics.load(job.cancelled, 0)) throw new Error('the read was cancelled');
      const value: unknown = Reflect.get(target, name);
      if (name === 'log' || name === 'readDb') return stoppable(value as object, job);
      if (typeof value !== 'function') return value;
      const method = (...args: unknown[]): unknown => Reflect.apply(value, target, args);
      return name === 'current' || name === 'facts' ? async () => stoppable((await method()) as object, job) : method;
    },
  });
}

export async function* piecesOf(ledger: Ledger, job: Job): AsyncGenerator<unknown> {
  const { task, args } = job;
  const run = { ...ANSWERS, ...STREAMS }[task] as (ledger: Ledger, ...rest: unknown[]) => unknown;
  if (Atomics.load(job.cancelled, 0)) return;
  // A verification stops by its own signal, and then still needs the store to tidy up.
  const answer = run(task === 'verify' ? ledger : stoppable(ledger, job), ...args);
  if (task in STREAMS) yield* answer as AsyncGenerator<unknown>;
  else yield await answer;
}
