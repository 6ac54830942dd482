import type { SelectQueryBuilder } from 'kysely';
import type { Month } from '../../../domain/calendar';
import { type Amount, fromScaled } from '../../../domain/money';
import type { ChargeKind } from '../../../domain/timeline/outcome';
import type { ReadAccess, RowOf, Tables } from '../../../infra/read-db/read-db';
import { comesToAtLeast } from '../../../projections/amounts';
import { CHARGES } from '../../../projections/charges';
import type { Ledger } from '../ledger/ledger';
import { chargesThen } from './charges-then';
import type { When } from './history';
import { inPages, whereEqual } from './paging';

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

type Row = RowOf<typeof CHARGES>;

/** Sums that come to nothing are left out. */
export function chargesMatching(
  db: ReadAccess,
  filter: ChargeFilter,
): SelectQueryBuilder<Tables<typeof CHARGES>, 'charges', Row> {
  const all = db.query.withTables<Tables<typeof CHARGES>>().selectFrom('charges').selectAll().where(comesToAtLeast(1));
  return whereEqual(all, filter, ['distributor', 'account', 'kind', 'month']);
}

export function chargeOf({ distributor, account, kind, month, amount, rest, currency }: Row): ChargeSum {
  return {
    distributor,
    account,
    kind: kind as ChargeKind,
    month,
    amount: fromScaled(amount, currency, rest),
    currency,
  };
}

/** By distributor, month, account and kind. */
export async function* listCharges(ledger: Ledger, filter: ChargeFilter & When = {}): AsyncGenerator<ChargeSum> {
  if (filter.asOf !== undefined || filter.knownAt !== undefined) yield* chargesThen(ledger, filter);
  else
    for await (const row of inPages(chargesMatching(await ledger.current(), filter), CHARGES.key)) yield chargeOf(row);
}
