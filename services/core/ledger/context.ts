import { setTimeout as sleep } from 'node:timers/promises';
import type { Instant } from '../../../domain/calendar';
import { StoreUnavailableError } from '../../../infra/errors';
import type { ReadModels } from '../projector/read-models';
import type { StreamRepository } from './streams/repository';

/** What a piece of work has while it holds the ledger. Only one does at a time in a process. */
export interface LedgerContext {
  streams: StreamRepository;
  readModels: Pick<ReadModels, 'current' | 'keepUp'>;
  now: () => Instant;
  /** About how many records a long rework holds at once. */
  recordsPerWindow: number;
}

export { SYSTEM } from '../../../domain/events/envelope';

const MAX_ATTEMPTS = 40;

/** Waits, for a random and growing time, before trying again what another writer got in the way of. */
export async function backOff(attempt: number): Promise<void> {
  if (attempt >= MAX_ATTEMPTS)
    throw new StoreUnavailableError(`other writers got in the way ${attempt} times: send the commands again`);
  if (attempt > 1) await sleep(Math.random() * Math.min(2 ** attempt, 200));
}

/** Repeats `work` until it gives something other than undefined, which stands for a conflict. */
export async function retryOnConflict<T>(work: (attempt: number) => Promise<T | undefined>): Promise<T> {
  for (let attempt = 0; ; await backOff(++attempt)) {
    const result = await work(attempt);
    if (result !== undefined) return result;
  }
}
