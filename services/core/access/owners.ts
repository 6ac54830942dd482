import type { Ledger } from '../ledger/ledger';
import { ACCOUNTS } from '../../../projections/accounts';

const MAX_ACCOUNTS_KEPT = 200_000;

/** Whose is this account? An account never changes distributor, so the answer is kept. */
export class Owners {
  private readonly known = new Map<string, string>();

  constructor(private readonly ledger: Ledger) {}

  /** Those of the accounts that are the distributor's. Another's takes the same path as one that does not exist. */
  async ownedBy(distributor: string, accounts: Iterable<string>): Promise<Set<string>> {
    const [owned, unsure] = [new Set<string>(), new Set<string>()];
    for (const account of accounts) (this.known.get(account) === distributor ? owned : unsure).add(account);
    if (unsure.size === 0) return owned;
    const db = await this.ledger.current();
    if (this.known.size > MAX_ACCOUNTS_KEPT) this.known.clear();
    const keys = [...unsure].map((account) => [account]);
    for (const row of await db.lookup(ACCOUNTS, ['account'], keys)) {
      if (row.distributor !== distributor) continue;
      this.known.set(row.account, distributor);
      owned.add(row.account);
    }
    return owned;
  }
}
