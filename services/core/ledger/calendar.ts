/** Brings accounts up to an instant: for `close-period`, for the clock, and after a crash. */
import type { Instant } from '../../../domain/calendar';
import { recordOf } from '../../../domain/events/envelope';
import { subjectOf } from '../../../domain/events/streams';
import { BEGINNING } from '../../../domain/timeline/entry';
import type { Tables } from '../../../infra/read-db/read-db';
import { ACCOUNTS } from '../../../projections/accounts';
import { type LedgerContext, SYSTEM } from './context';
import type { Job, Result } from './job';
import { type Advance, advanceAccounts } from './loop/loop';
import { runOnStream } from './loop/single-stream';

const ACCOUNTS_PER_BATCH = 1_000;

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
  context: LedgerContext,
  { until, openedBefore, distributor, by = SYSTEM, closeId, limit = Infinity }: DueAccounts,
): Promise<number> {
  await context.readModels.current();
  let due = context.streams.db.query
    .withTables<Tables<typeof ACCOUNTS>>()
    .selectFrom(ACCOUNTS.name)
    .select('account')
    .where('due_at', '<=', until);
  const setAside = context.streams.damage.streams().map(subjectOf);
  if (setAside.length > 0) due = due.where('account', 'not in', setAside);
  if (openedBefore !== undefined) due = due.where('closes', '<', openedBefore);
  if (distributor !== undefined) due = due.where('distributor', '=', distributor);
  const accounts = (await (limit < Infinity ? due.limit(limit) : due).execute()).map(({ account }) => account);
  await advanceInBatches(context, accounts, { until, by, closeId });
  return accounts.length;
}

export async function advanceInBatches(
  context: LedgerContext,
  accounts: readonly string[],
  options: Advance,
): Promise<void> {
  for (let start = 0; start < accounts.length; start += ACCOUNTS_PER_BATCH) {
    const some = accounts.slice(start, start + ACCOUNTS_PER_BATCH);
    await advanceAccounts(context, some, options);
    // A sweep meets each account once, so nothing is gained by keeping it in memory.
    if (accounts.length > ACCOUNTS_PER_BATCH) context.streams.release('account', some);
    await context.readModels.keepUp(context.streams.appended);
  }
}

/** The close is recorded first, so that one cut short is finished by its repeat or on recovery. */
export async function closeEveryAccount(context: LedgerContext, job: Job<'close-period'>): Promise<Result> {
  const result = await runOnStream(context, ['ledger', 'main'], job, (_stream, request) => [
    recordOf('period-closed', request),
  ]);
  if (result.status !== 'refused') await finishCloses(context, { by: job.by, closeId: job.command.id });
  return result;
}

export async function finishCloses(
  context: LedgerContext,
  signed: Pick<DueAccounts, 'by' | 'closeId'> = {},
): Promise<void> {
  const closes = [...(await context.streams.ledger()).value.closes];
  for (const [index, until] of closes.entries()) {
    if (until !== closes[index + 1]) await fireDueRules(context, { ...signed, until, openedBefore: index + 1 });
  }
  await fireDueRules(context, { until: BEGINNING });
}
