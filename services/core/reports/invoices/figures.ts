/** Each distributor at a glance. */
import { monthOf } from '../../../../domain/calendar';
import { type Amount, fromScaled } from '../../../../domain/money';
import type { Tables } from '../../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../../projections/accounts';
import { AMOUNT_SUMS } from '../../../../projections/amounts';
import type { CHARGES } from '../../../../projections/charges';
import type { Ledger } from '../../ledger/ledger';
import { listDistributors } from '../distributors';
import { type Receivable, listReceivables } from './receivables';

export interface DistributorFigures {
  distributor: string;
  name: string;
  accounts: number;
  /** What has been charged in the running month so far, at the plans' prices. */
  thisMonth: { currency: string; amount: Amount }[];
  receivables: Receivable[];
}

export async function distributorFigures(
  ledger: Ledger,
  only: { distributor?: string } = {},
): Promise<DistributorFigures[]> {
  const query = (await ledger.current()).query.withTables<Tables<typeof ACCOUNTS | typeof CHARGES>>();
  const figures: DistributorFigures[] = [];
  for (const { distributor, name } of await listDistributors(ledger)) {
    if (distributor !== (only.distributor ?? distributor)) continue;
    const accounts = query.selectFrom('accounts').where('distributor', '=', distributor);
    const { count } = await accounts.select((row) => row.fn.countAll().as('count')).executeTakeFirstOrThrow();
    const charged = await query
      .selectFrom('charges')
      .select(['currency', ...AMOUNT_SUMS])
      .where('distributor', '=', distributor)
      .where('month', '=', monthOf(ledger.now(), 'UTC'))
      .groupBy('currency')
      .orderBy('currency')
      .execute();
    const thisMonth = charged.map(({ currency, amount, rest }) => ({
      currency,
      amount: fromScaled(amount, currency, rest),
    }));
    const receivables: Receivable[] = [];
    for await (const receivable of listReceivables(ledger, { distributor })) receivables.push(receivable);
    figures.push({ distributor, name, accounts: Number(count), thisMonth, receivables });
  }
  return figures;
}
