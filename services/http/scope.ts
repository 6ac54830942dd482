/** To a distributor, what is another's does not exist. Every route that a distributor may call narrows itself here. */
import { unknownDistributor } from '../../domain/distributor';
import { unknownAccount } from '../core/access/roles';
import { Sight } from '../core/access/sight';
import { type DistributorView, listDistributors } from '../core/reports/distributors';
import { latestAccounts } from '../core/reports/latest';
import { Problem } from './problems';
import type { Call } from './route';

/** No distributor has this name, since a name is never empty. */
const NOBODY = '';

/** The query, with its `distributor` narrowed to what the caller may see. */
export function scoped<Q extends { distributor?: string }>({ caller, query }: Call<unknown, Q>): Q {
  const own = caller.distributor;
  return own === undefined ? query : { ...query, distributor: (query.distributor ?? own) === own ? own : NOBODY };
}

/** The account of the path, as the caller sees it. One whose opening was reversed has only its history. */
export async function sightOf(
  { ledger, caller, params }: Call<{ account: string }>,
  { mayBeVoid = false } = {},
): Promise<Sight> {
  const account = (await latestAccounts(ledger, [params.account])).get(params.account);
  const sight = account && (mayBeVoid || !account.head.isVoid) && new Sight(account, caller.distributor);
  if (sight && sight.hasAccount) return sight;
  throw Problem.of(unknownAccount(params.account));
}

export const accountNamed = async (call: Call<{ account: string }>): Promise<string> =>
  (await sightOf(call)).head.account;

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
