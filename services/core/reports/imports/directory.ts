/** Whose usage a row is, and where its numbers are dialled, as the read models have it before an import. */
import type { Instant } from '../../../../domain/calendar';
import { type Distributor, foldDistributor } from '../../../../domain/distributor';
import type { ReadAccess, RowOf, Tables } from '../../../../infra/read-db/read-db';
import type { ACCOUNT_SIMS } from '../../../../projections/account-sims';
import { ACCOUNTS } from '../../../../projections/accounts';
import type { Ledger } from '../../ledger/ledger';
import { eventsOf } from '../history';

const SIMS_PER_QUERY = 500;
const MAX_REMEMBERED = 200_000;

export interface KnownAccount {
  /** No usage of it is dated later. */
  clock: Instant;
  /** Its distributor's. */
  country?: string;
}

export class Directory {
  private readonly spans = new Map<string, RowOf<typeof ACCOUNT_SIMS>[]>();
  private readonly accounts = new Map<string, KnownAccount | undefined>();
  private readonly countries = new Map<string, string | undefined>();

  constructor(
    private readonly ledger: Pick<Ledger, 'log'>,
    private readonly db: ReadAccess,
  ) {}

  /** Must come before the questions about these SIMs and accounts, and the accounts that have had the SIMs. */
  async load(sims: ReadonlySet<string>, accounts: ReadonlySet<string>): Promise<void> {
    if (this.spans.size + this.accounts.size > MAX_REMEMBERED)
      [this.spans, this.accounts].forEach((map) => map.clear());
    const newSims = [...sims].filter((sim) => !this.spans.has(sim));
    const names = new Set(accounts);
    for (const sim of newSims) this.spans.set(sim, []);
    const query = this.db.query.withTables<Tables<typeof ACCOUNT_SIMS>>().selectFrom('account_sims').selectAll();
    for (let start = 0; start < newSims.length; start += SIMS_PER_QUERY) {
      for (const row of await query.where('sim', 'in', newSims.slice(start, start + SIMS_PER_QUERY)).execute()) {
        this.spans.get(row.sim)?.push(row);
        names.add(row.account);
      }
    }
    const keys = [...names].filter((name) => !this.accounts.has(name)).map((name) => [name] as const);
    for (const [name] of keys) this.accounts.set(name, undefined);
    for (const { account, clock, distributor } of keys.length ? await this.db.lookup(ACCOUNTS, ['account'], keys) : [])
      this.accounts.set(account, { clock, country: await this.countryOf(distributor) });
  }

  account(name: string): KnownAccount | undefined {
    return this.accounts.get(name);
  }

  hasSim(sim: string): boolean {
    return Boolean(this.spans.get(sim)?.length);
  }

  /** The account that had the SIM then. */
  ownerOf(sim: string, at: Instant): string | undefined {
    return this.spans.get(sim)?.find((span) => span.attached_at <= at && at < (span.detached_at ?? Infinity))?.account;
  }

  private async countryOf(name: string): Promise<string | undefined> {
    if (!this.countries.has(name)) {
      let distributor: Distributor | undefined;
      for await (const event of eventsOf(this.ledger, 'distributor', name))
        distributor = foldDistributor(distributor, event);
      this.countries.set(name, distributor?.country);
    }
    return this.countries.get(name);
  }
}
