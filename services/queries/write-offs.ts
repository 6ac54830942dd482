import { formatInstant } from '../../domain/calendar';
import { type Amount, type Unit, fromHundredths } from '../../domain/money';
import type { WriteOffCause } from '../../domain/timeline/outcome';
import type { Tables } from '../../infra/read-db/read-db';
import type { WRITE_OFFS } from '../../projections/write-offs';
import type { Ledger } from '../ledger/ledger';
import { inPages } from './paging';

export interface WriteOff {
  at: string;
  account: string;
  distributor: string;
  cause: WriteOffCause;
  amount: Amount;
  unit: Unit;
}

export type WriteOffFilter = Partial<Pick<WriteOff, 'account' | 'distributor'>>;

/** Oldest first, each as it stands after corrections. */
export async function* listWriteOffs(ledger: Ledger, filter: WriteOffFilter = {}): AsyncGenerator<WriteOff> {
  let query = (await ledger.current()).query
    .withTables<Tables<typeof WRITE_OFFS>>()
    .selectFrom('write_offs')
    .selectAll()
    .where('amount', '!=', 0);
  if (filter.account !== undefined) query = query.where('account', '=', filter.account);
  if (filter.distributor !== undefined) query = query.where('distributor', '=', filter.distributor);
  for await (const { at, account, distributor, cause, amount, unit } of inPages(query, [
    'at',
    'account',
    'tie',
    'cause',
  ])) {
    yield {
      at: formatInstant(at),
      account,
      distributor,
      cause: cause as WriteOffCause,
      amount: fromHundredths(amount, unit),
      unit,
    };
  }
}
