/** Brings accounts up to an instant: for `close-period`, for the clock, and after a crash. */
import type { Instant } from '../../domain/calendar';
import { recordOf } from '../../domain/events/envelope';
import { BEGINNING } from '../../domain/timeline/entry';
import type { Tables } from '../../infra/read-db/read-db';
import { ACCOUNTS } from '../../projections/accounts';
import { type Core, SYSTEM } from './core';
import type { Job, Result } from './job';
import { bringUp } from './round';
import { runOnStream } from './single-stream';

const ACCOUNTS_PER_ROUND = 1_000;

export interface DueAccounts {
  until: Instant;
  /** Only accounts opened before this many ledger-wide closes. */
  openedBefore?: number;
  distributor?: string;
  by?: string;
  closeId?: string;
  /** Stop after about this many accounts, to let other work in. */
  limit?: number;
}

/** Fires every rule due by `until`, finding the accounts by the index of what is due. Returns how many there were. */
export async function fireDueRules(
  core: Core,
  { until, openedBefore, distributor, by = SYSTEM, closeId, limit = Infinity }: DueAccounts,
): Promise<number> {
  await core.readModels.current();
  let due = core.streams.db.query
    .withTables<Tables<typeof ACCOUNTS>>()
    .selectFrom(ACCOUNTS.name)
    .select('account')
    .where('due_at', '<=', until);
  if (openedBefore !== undefined) due = due.where('closes', '<', openedBefore);
  if (distributor !== undefined) due = due.where('distributor', '=', distributor);
  const accounts = (await (limit < Infinity ? due.limit(limit) : due).execute()).map(({ account }) => account);
  await inRounds(core, accounts, { until, by, closeId });
  return accounts.length;
}

export async function inRounds(
  core: Core,
  accounts: readonly string[],
  options: Parameters<typeof bringUp>[2],
): Promise<void> {
  for (let start = 0; start < accounts.length; start += ACCOUNTS_PER_ROUND) {
    const some = accounts.slice(start, start + ACCOUNTS_PER_ROUND);
    await bringUp(core, some, options);
    // A sweep meets each account once, so nothing is gained by keeping it in memory.
    if (accounts.length > ACCOUNTS_PER_ROUND) core.streams.release('account', some);
    await core.readModels.keepUp(core.streams.takeAppended());
  }
}

/** The close is recorded first, so that one cut short is finished by its repeat or on recovery. */
export async function closeEveryAccount(core: Core, job: Job<'close-period'>): Promise<Result> {
  const result = await runOnStream(core, ['ledger', 'main'], job, (_stream, request) => [
    recordOf('period-closed', request),
  ]);
  if (result.status !== 'refused') await finishCloses(core, { by: job.by, closeId: job.command.id });
  return result;
}

export async function finishCloses(core: Core, signed: Pick<DueAccounts, 'by' | 'closeId'> = {}): Promise<void> {
  const closes = [...(await core.streams.ledger()).value.closes];
  for (const [index, until] of closes.entries()) {
    if (until !== closes[index + 1]) await fireDueRules(core, { ...signed, until, openedBefore: index + 1 });
  }
  await fireDueRules(core, { until: BEGINNING });
}
