import { formatInstant } from '../../../domain/calendar';
import { type DistributorDetails, detailsAt } from '../../../domain/distributor';
import { type Amount, fromScaled } from '../../../domain/money';
import type { Tables } from '../../../infra/read-db/read-db';
import { DISTRIBUTORS, changesOf } from '../../../projections/distributors';
import type { PIN_BATCHES, PIN_USE } from '../../../projections/pin-stock';
import type { Ledger } from '../ledger/ledger';

export type DistributorView = DistributorDetails;

export interface PinBatchView {
  distributor: string;
  batch: string;
  amount: Amount;
  currency: string;
  count: number;
  spent: number;
  /** Still worth money: none, once the batch is void. */
  unspent: number;
  status: 'live' | 'void';
  registeredAt: string;
}

export async function listDistributors(ledger: Ledger): Promise<DistributorView[]> {
  const { query } = await ledger.current();
  const rows = await query
    .withTables<Tables<typeof DISTRIBUTORS>>()
    .selectFrom('distributors')
    .select('changes')
    .orderBy('distributor')
    .execute();
  return rows.map((row) => detailsAt(changesOf(row), Infinity));
}

export async function isDistributor(ledger: Ledger, distributor: string): Promise<boolean> {
  return (await (await ledger.current()).lookup(DISTRIBUTORS, DISTRIBUTORS.key, [[distributor]])).length > 0;
}

export async function listPinBatches(ledger: Ledger, filter: { distributor?: string } = {}): Promise<PinBatchView[]> {
  let query = (await ledger.current()).query
    .withTables<Tables<typeof PIN_BATCHES | typeof PIN_USE>>()
    .selectFrom('pin_batches as b')
    .leftJoin('pin_use as u', (join) =>
      join.onRef('u.distributor', '=', 'b.distributor').onRef('u.batch', '=', 'b.batch'),
    )
    .selectAll('b')
    .select(['spent', 'voided'])
    .orderBy('b.distributor')
    .orderBy('registered_at')
    .orderBy('b.batch');
  if (filter.distributor !== undefined) query = query.where('b.distributor', '=', filter.distributor);
  return (await query.execute()).map(
    ({ distributor, batch, amount, rest, currency, count, spent, voided, registered_at }) => ({
      distributor,
      batch,
      amount: fromScaled(amount, currency, rest),
      currency,
      count,
      spent: spent ?? 0,
      unspent: voided ? 0 : count - (spent ?? 0),
      status: voided ? 'void' : 'live',
      registeredAt: formatInstant(registered_at),
    }),
  );
}
