/** Takes the reworks that a unit of work has begun through their other windows, one unit of work for each. */
import { availableOn } from '../../../../domain/account/metering';
import { accountNamedBy } from '../../../../domain/commands/schemas';
import { formatAmount } from '../../../../domain/money';
import type { LedgerContext } from '../context';
import type { Job } from '../job';
import { UnitOfWork, type UnitOptions } from './unit-of-work';

/** `retry` is given the accounts that another writer got to between two windows. */
export async function finishReworks(
  context: LedgerContext,
  first: UnitOfWork,
  jobs: readonly Job[],
  options: UnitOptions,
  retry: (accounts: string[]) => Promise<void>,
): Promise<void> {
  let paused = first.paused();
  const names = [...paused.keys()];
  while (paused.size > 0) {
    await context.readModels.keepUp(context.streams.appended);
    const work = await UnitOfWork.run(context, [], { ...options, accounts: [...paused.keys()], paused });
    if (work.metAnotherWriter) await retry(work.conflictedAccounts());
    paused = work.paused();
  }
  if (names.length > 0) await tellAvailable(context, jobs, names);
}

/** What a late record has left on its account is known only after the last window. */
async function tellAvailable(
  { streams }: LedgerContext,
  jobs: readonly Job[],
  names: readonly string[],
): Promise<void> {
  for (const { value: account } of await streams.cached('account', names)) {
    const available = account && availableOn(account, account.head.clock);
    if (!available) continue;
    for (const { command, accepted, result = accepted } of jobs) {
      if (result?.status === 'accepted' && (result.account ?? accountNamedBy(command)) === account.head.account)
        result.available = formatAmount(available, account.unit);
    }
  }
}
