import type { Month } from '../../domain/calendar';
import { type Amount, fromHundredths } from '../../domain/money';
import type { ChargeKind } from '../../domain/timeline/outcome';
import type { Tables } from '../../infra/read-db/read-db';
import { CHARGES } from '../../projections/charges';
import type { Ledger } from '../ledger/ledger';
import { inPages } from './paging';

/** The sum of an account's charges of one kind in one month, corrections included. */
export interface ChargeSum {
  distributor: string;
  account: string;
  kind: ChargeKind;
  month: Month;
  amount: Amount;
  currency: string;
}

export type ChargeFilter = Partial<Pick<ChargeSum, 'distributor' | 'account' | 'kind' | 'month'>>;

/** By distributor, month, account and kind. Sums that come to nothing are left out. */
export async function* listCharges(ledger: Ledger, filter: ChargeFilter = {}): AsyncGenerator<ChargeSum> {
  let query = (await ledger.current()).query
    .withTables<Tables<typeof CHARGES>>()
    .selectFrom('charges')
    .selectAll()
    .where('amount', '!=', 0);
  for (const column of ['distributor', 'account', 'kind', 'month'] as const) {
    const wanted = filter[column];
    if (wanted !== undefined) query = query.where(column, '=', wanted);
  }
  for await (const { distributor, account, kind, month, amount, currency } of inPages(query, CHARGES.key)) {
    yield { distributor, account, kind: kind as ChargeKind, month, amount: fromHundredths(amount, currency), currency };
  }
}
