/** The command loop for accounts: load, decide, append, and go round again with whatever is left. */
import type { Instant } from '../../../../domain/calendar';
import { PATIENCE } from '../claims';
import { type LedgerContext, backOff, retryOnConflict } from '../context';
import type { Displacement, Job } from '../job';
import { finishReworks } from './long-rework';
import { UnitOfWork, type UnitOptions } from './unit-of-work';

const MIN_UNIT_SIZE = 64;

/** Gives every job its result, as if they had been decided one by one. Returns the records that were displaced. */
export async function runAccountJobs(context: LedgerContext, jobs: readonly Job[]): Promise<Displacement[]> {
  const displaced: Displacement[][] = [];
  let [waiting, size, attempt] = [jobs, jobs.length, 0];
  while (waiting.length > 0) {
    const work = await runUnit(context, waiting.slice(0, size), { fence: attempt >= PATIENCE });
    displaced.push(work.displaced);

    // A job is left if it must see an earlier one in the log first, or if another writer got to its account.
    const left = waiting.filter((job) => !job.result);
    const done = waiting.length - left.length;
    // Loading is wasted on jobs that then wait, so a unit that finishes few is followed by a small one.
    [waiting, size] = [left, Math.max(MIN_UNIT_SIZE, 4 * done)];
    attempt = work.metAnotherWriter && done === 0 ? attempt + 1 : 0;
    await backOff(attempt);
  }
  return displaced.flat();
}

export interface Advance {
  /** Every account is brought at least this far. */
  until?: Instant;
  /** Who, and which close, set the calendar rules off. */
  by?: string;
  closeId?: string;
}

/** The same loop with no command: fires the rules that are due on these accounts, and finishes what was cut short. */
export async function advanceAccounts(context: LedgerContext, accounts: string[], advance: Advance): Promise<void> {
  await retryOnConflict(async () => {
    const work = await runUnit(context, [], { ...advance, accounts });
    accounts = work.conflictedAccounts();
    return accounts.length === 0 || undefined;
  });
}

async function runUnit(context: LedgerContext, jobs: readonly Job[], options: UnitOptions): Promise<UnitOfWork> {
  const work = await UnitOfWork.run(context, jobs, options);
  // A long rework has had only its first window.
  await finishReworks(context, work, jobs, options, (accounts) => advanceAccounts(context, accounts, options));
  // Whoever recorded a plan version or a close meanwhile may have looked at these accounts before this append.
  if (await work.hasLedgerMovedOn()) await advanceAccounts(context, work.accountNames(), {});
  return work;
}
