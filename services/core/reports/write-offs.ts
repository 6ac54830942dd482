import type { SelectQueryBuilder } from 'kysely';
import { type Instant, formatInstant } from '../../../domain/calendar';
import { type Amount, type Unit, fromScaled } from '../../../domain/money';
import type { WriteOffCause } from '../../../domain/timeline/outcome';
import type { ReadAccess, RowOf, Tables } from '../../../infra/read-db/read-db';
import type { WRITE_OFFS } from '../../../projections/write-offs';
import type { Ledger } from '../ledger/ledger';
import { inPages, whereEqual } from './paging';

export interface WriteOff {
  at: string;
  account: string;
  distributor: string;
  cause: WriteOffCause;
  amount: Amount;
  unit: Unit;
}

export type WriteOffFilter = Partial<
  Pick<WriteOff, 'account' | 'distributor' | 'cause'> & Record<'from' | 'to', Instant>
>;

export const WRITE_OFF_ORDER = ['at', 'account', 'tie', 'cause'] as const;

type Row = RowOf<typeof WRITE_OFFS>;

export function writeOffsMatching(
  db: ReadAccess,
  filter: WriteOffFilter,
): SelectQueryBuilder<Tables<typeof WRITE_OFFS>, 'write_offs', Row> {
  let query = db.query
    .withTables<Tables<typeof WRITE_OFFS>>()
    .selectFrom('write_offs')
    .selectAll()
    .where('amount', '!=', 0);
  if (filter.from !== undefined) query = query.where('at', '>=', filter.from);
  if (filter.to !== undefined) query = query.where('at', '<=', filter.to);
  return whereEqual(query, filter, ['account', 'distributor', 'cause']);
}

export function writeOffOf({ at, account, distributor, cause, amount, rest, unit }: Row): WriteOff {
  return {
    at: formatInstant(at),
    account,
    distributor,
    cause: cause as WriteOffCause,
    amount: fromScaled(amount, unit, rest),
    unit,
  };
}

/** Oldest first, each as it stands after corrections. */
export async function* listWriteOffs(ledger: Ledger, filter: WriteOffFilter = {}): AsyncGenerator<WriteOff> {
  for await (const row of inPages(writeOffsMatching(await ledger.current(), filter), WRITE_OFF_ORDER))
    yield writeOffOf(row);
}
