/** Rebuilding the read models, which must never make a loss of events permanent unseen. */
import { sql } from 'kysely';
import { formatInstant } from '../../../domain/calendar';
import type { AcceptedLoss } from '../../../domain/events/store';
import { kindOf, subjectOf } from '../../../domain/events/streams';
import { Decimal } from '../../../domain/money';
import { LedgerError } from '../../../infra/errors';
import type { ReadDb } from '../../../infra/read-db/read-db';
import type { Store } from '../../../infra/store';
import { ACCOUNTS } from '../../../projections/accounts';
import { SNAPSHOTS } from '../../../projections/snapshots';
import { retryOnConflict } from '../ledger/context';
import { expectNewEpoch } from '../ledger/identity';
import { StreamRepository } from '../ledger/streams/repository';
import { type Loss, LostEventsError, describeLoss } from '../projector/losses';
import { type Progress, Projector, type Rebuilt } from '../projector/projector';

interface Options {
  /** Who accepts the loss of whatever events are missing. Without it, a loss stops the rebuild. */
  acceptedBy?: string;
  progress?: Progress;
}

/** From columns that every release's read models have. */
async function lastKnownFigures(db: ReadDb, stream: string): Promise<AcceptedLoss['figures']> {
  const tables = await db.tableNames();
  if (kindOf(stream) !== 'account' || !tables.includes(ACCOUNTS.name) || !tables.includes(SNAPSHOTS.name))
    return undefined;
  const query = sql<Record<'distributor' | 'plan' | 'status' | 'unit' | 'snapshot', string> & { clock: number }>`
    SELECT distributor, plan, status, unit, clock, snapshot FROM accounts a JOIN account_snapshots s ON s.account = a.account
    WHERE a.account = ${subjectOf(stream)}`;
  const [row] = (await query.execute(db.query)).rows;
  if (!row) return undefined;
  const { clock, snapshot, ...figures } = row;
  const { counters } = (JSON.parse(snapshot) as { state: { counters: Record<string, string> } }).state;
  const balance = new Decimal(counters.balance ?? 0);
  return {
    ...figures,
    asOf: formatInstant(clock),
    balance: balance.toFixed(Math.max(2, balance.decimalPlaces())),
    counters,
  };
}

async function accept({ log, readDb }: Store, losses: readonly Loss[], by: string): Promise<AcceptedLoss[]> {
  const vital = losses.find(
    ({ stream, hasGap }) => kindOf(stream) !== 'account' && (hasGap || stream === 'ledger-main'),
  );
  if (vital)
    throw new LedgerError(
      `${describeLoss(vital)}, and the ledger cannot do without those: restore a backup, then run \`airledger recover\``,
    );
  const streams = new StreamRepository(log, readDb, Date.now);
  const at = formatInstant(Date.now());
  const bodies: AcceptedLoss[] = [];
  for (const { stream, revisions } of losses)
    bodies.push({
      type: 'loss-accepted',
      at,
      by,
      lost: stream,
      revisions,
      figures: await lastKnownFigures(readDb, stream),
    });
  await retryOnConflict(async () => (await streams.append(await streams.one('store', 'main'), bodies)) || undefined);
  return bodies;
}

export async function rebuildReadModels(
  store: Store,
  { acceptedBy, progress }: Options = {},
): Promise<Rebuilt & { accepted: AcceptedLoss[] }> {
  const projector = new Projector(store.log, store.readDb);
  const accepted: AcceptedLoss[] = [];
  for (;;) {
    try {
      const rebuilt = await projector.rebuild(progress);
      if (rebuilt.dropped > 0 || accepted.length > 0) await expectNewEpoch(store.readDb);
      return { ...rebuilt, accepted };
    } catch (error) {
      const isNew = (loss: Loss): boolean => !accepted.some(({ lost }) => lost === loss.stream);
      if (!(error instanceof LostEventsError) || acceptedBy === undefined || !error.losses.every(isNew)) throw error;
      accepted.push(...(await accept(store, error.losses, acceptedBy)));
    }
  }
}
