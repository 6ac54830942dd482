/** To a distributor, what is another's does not exist. Every route that a distributor may call narrows itself here. */
import { unknownDistributor } from '../../domain/distributor';
import { ACCOUNTS } from '../../projections/accounts';
import { unknownAccount } from '../core/access/roles';
import { type DistributorView, listDistributors } from '../core/reports/distributors';
import { Problem } from './problems';
import type { Call } from './route';

/** No distributor has this name, since a name is never empty. */
const NOBODY = '';

/** The query, with its `distributor` narrowed to what the caller may see. */
export function scoped<Q extends { distributor?: string }>({ caller, query }: Call<unknown, Q>): Q {
  const own = caller.distributor;
  return own === undefined ? query : { ...query, distributor: (query.distributor ?? own) === own ? own : NOBODY };
}

export async function accountNamed({
  ledger,
  caller,
  params: { account },
}: Call<{ account: string }>): Promise<string> {
  const [row] = await (await ledger.current()).lookup(ACCOUNTS, ['account'], [[account]]);
  if (row && row.distributor === (caller.distributor ?? row.distributor)) return account;
  throw Problem.of(unknownAccount(account));
}

export async function visibleDistributors({ ledger, caller }: Call): Promise<DistributorView[]> {
  return (await listDistributors(ledger)).filter(
    ({ distributor }) => distributor === (caller.distributor ?? distributor),
  );
}

export async function distributorNamed(call: Call<{ distributor: string }>): Promise<DistributorView> {
  const found = (await visibleDistributors(call)).find(({ distributor }) => distributor === call.params.distributor);
  if (found) return found;
  throw Problem.of(unknownDistributor(call.params.distributor));
}
