/** Sends usage in suspense again by itself, once what it was refused for may have changed. */
import type { SelectQueryBuilder } from 'kysely';
import { accountNamedBy, isBackdating, replacedBy } from '../../../domain/commands/schemas';
import { streamName } from '../../../domain/events/streams';
import type { RefusalCode } from '../../../domain/refusal';
import type { Tables } from '../../../infra/read-db/read-db';
import type { ACCOUNT_SIMS } from '../../../projections/account-sims';
import type { ACCOUNTS } from '../../../projections/accounts';
import { type SUSPENSE, WAITS_FOR_REPAIR } from '../../../projections/suspense';
import { type LedgerContext, SYSTEM } from './context';
import type { Job } from './job';
import { claimsOf } from './loop/lookups';
import { retry } from './suspense';

const NAMES_PER_QUERY = 500;

/** What a record is refused for that a correction of its account's plans or opening can end. */
const CORRECTABLE: readonly RefusalCode[] = ['no-rate', 'ambiguous-destination', 'before-opening'];

type Known = Tables<typeof SUSPENSE | typeof ACCOUNTS | typeof ACCOUNT_SIMS>;
type Items = SelectQueryBuilder<Known, 'suspense', { item: string; at: number | null }>;

const items = ({ streams }: LedgerContext): Items =>
  streams.db.query.withTables<Known>().selectFrom('suspense').select(['item', 'at']);

function inChunks(names: readonly string[]): string[][] {
  const count = Math.ceil(names.length / NAMES_PER_QUERY);
  return Array.from({ length: count }, (_, index) =>
    names.slice(index * NAMES_PER_QUERY, (index + 1) * NAMES_PER_QUERY),
  );
}

async function retryFound(context: LedgerContext, queries: readonly Items[]): Promise<void> {
  if (queries.length === 0) return;
  await context.readModels.current();
  const found = new Map<string, number>();
  for (const query of queries) for (const { item, at } of await query.execute()) found.set(item, at ?? 0);
  // In order of time, so that each record is the latest of its account when it comes.
  const inOrder = [...found].sort(([a, aAt], [b, bAt]) => aAt - bAt || (a < b ? -1 : 1));
  await retry(
    context,
    inOrder.map(([item]) => item),
    SYSTEM,
  );
}

/** For the accounts that these commands opened or corrected, and the SIMs that they claimed. */
export function retryAfter(context: LedgerContext, accepted: readonly Job[]): Promise<void> {
  const [known, corrected]: [string[], string[]] = [[], []];
  for (const job of accepted) {
    const { command } = job;
    const account = accountNamedBy(command) ?? '';
    if (command.type === 'open-account') known.push(streamName('account', account));
    for (const { kind, subject } of claimsOf(job)) if (kind === 'sim') known.push(streamName(kind, subject));
    if (command.type === 'reverse-command' || replacedBy(command) !== undefined || isBackdating(command))
      corrected.push(account);
  }
  const correctable = items(context).where('status', '=', 'open').where('code', 'in', CORRECTABLE);
  return retryFound(context, [
    ...inChunks(known).map((some) => items(context).where('waits_for', 'in', some)),
    ...inChunks(corrected).map((some) =>
      correctable.where((eb) =>
        eb.or([
          eb('account', 'in', some),
          eb('sim', 'in', eb.selectFrom('account_sims as a').select('a.sim').where('a.account', 'in', some)),
        ]),
      ),
    ),
  ]);
}

/** For recovery: all the usage that came before its account or SIM was known, and now is. */
export function retryWaiting(context: LedgerContext): Promise<void> {
  const waiting = items(context)
    .where('waits_for', '>', '')
    .$if(context.streams.damage.streams().length > 0, (all) => all.where('waits_for', '<>', WAITS_FOR_REPAIR))
    .where((eb) =>
      eb.or([
        eb.exists(
          eb.selectFrom('accounts').select('accounts.account').whereRef('accounts.account', '=', 'suspense.account'),
        ),
        eb.exists(
          eb
            .selectFrom('account_sims as a')
            .select('a.sim')
            .whereRef('a.sim', '=', 'suspense.sim')
            .whereRef('a.attached_at', '<=', 'suspense.at')
            .where((span) =>
              span.or([span('a.detached_at', 'is', null), span('a.detached_at', '>', span.ref('suspense.at'))]),
            ),
        ),
      ]),
    );
  return retryFound(context, [waiting]);
}
