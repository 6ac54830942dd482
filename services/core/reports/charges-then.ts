/** Charges as they stood at another time, or as the ledger then knew them. They are folded from the log. */
import { distributorOf } from '../../../domain/account/ownership';
import { AccountAsOf } from '../../../domain/account/past';
import { effectOf } from '../../../domain/events/account';
import { oneOffSale, signedOutcomes } from '../../../domain/invoices/charges';
import type { LedgerFacts } from '../../../domain/ledger-facts';
import { type Decimal, ZERO, decimal, formatAmount } from '../../../domain/money';
import type { Charge, Outcome } from '../../../domain/timeline/outcome';
import { Timeline } from '../../../domain/timeline/timeline';
import type { ReadAccess, Tables } from '../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../projections/accounts';
import type { CHARGES } from '../../../projections/charges';
import type { MOVEMENTS } from '../../../projections/movements';
import { SNAPSHOTS, accountOfSnapshot } from '../../../projections/snapshots';
import type { Ledger } from '../ledger/ledger';
import type { ChargeFilter, ChargeSum } from './charges';
import { listDistributors } from './distributors';
import { type When, eventsOf, factsKnownAt } from './history';
import { whereEqual } from './paging';

/** The accounts that are a distributor's, or that have moved money for it before a transfer or a reversal. In order. */
export async function accountsEverOf(
  db: ReadAccess,
  filter: { distributor: string; account?: string },
): Promise<string[]> {
  const query = db.query.withTables<Tables<typeof ACCOUNTS | typeof CHARGES | typeof MOVEMENTS>>();
  const tables = (['accounts', 'charges', 'balance_movements'] as const).map((table) =>
    whereEqual(query.selectFrom(table).select('account'), filter, ['distributor', 'account']),
  );
  const rows = await tables
    .reduce((all, next) => all.union(next))
    .orderBy('account')
    .execute();
  return rows.flatMap(({ account }) => account || []);
}

/** One distributor's sums. */
class Sums {
  private readonly sums = new Map<string, Omit<ChargeSum, 'amount'> & { amount: Decimal }>();

  constructor(readonly distributor: string) {}

  add(
    account: string,
    currency: string,
    { kind, month, amount, vatIncluded = '', payableIn = '', paid }: Charge,
    sign: 1 | -1,
  ): void {
    const key = [month, account, kind, currency, vatIncluded, payableIn, paid !== undefined].join('\n');
    const sum = decimal(amount)
      .times(sign)
      .plus(this.sums.get(key)?.amount ?? ZERO);
    this.sums.set(key, { distributor: this.distributor, account, kind, month, amount: sum, currency });
  }

  list(): ChargeSum[] {
    return [...this.sums]
      .filter(([, { amount }]) => !amount.isZero())
      .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
      .map(([, sum]) => ({ ...sum, amount: formatAmount(sum.amount, sum.currency) }));
  }
}

/** In the order of today's list, so one distributor's sums are held at a time. */
export async function* chargesThen(ledger: Ledger, filter: ChargeFilter & When): AsyncGenerator<ChargeSum> {
  const facts = await factsKnownAt(ledger, filter.knownAt);
  const isWanted = ({ kind, month, account }: ChargeSum): boolean =>
    kind === (filter.kind ?? kind) && month === (filter.month ?? month) && account === (filter.account ?? account);
  for (const { distributor } of await listDistributors(ledger)) {
    if (distributor !== (filter.distributor ?? distributor)) continue;
    const sums = new Sums(distributor);
    for (const account of await accountsEverOf(await ledger.current(), { distributor, account: filter.account }))
      await addChargesOf(ledger, facts, account, filter, sums);
    for await (const event of eventsOf(ledger, 'distributor', distributor, { knownAt: filter.knownAt })) {
      if (event.type === 'charge-added' && Date.parse(event.at) <= (filter.asOf ?? Infinity))
        sums.add(event.command.account ?? '', event.command.currency, oneOffSale(event).charge, 1);
    }
    yield* sums.list().filter(isWanted);
  }
}

async function addChargesOf(
  ledger: Ledger,
  facts: LedgerFacts,
  name: string,
  { asOf, knownAt }: When,
  sums: Sums,
): Promise<void> {
  const [row] = await ledger.readDb.lookup(SNAPSHOTS, SNAPSHOTS.key, [[name]]);
  if (!row) return;
  const today = accountOfSnapshot(row.snapshot).head;
  const book = (outcome: Outcome | undefined, sign: 1 | -1): void => {
    if (!outcome || distributorOf(outcome, today) !== sums.distributor) return;
    for (const charge of outcome.charges ?? []) sums.add(name, today.currency, charge, sign);
  };
  const past = new AccountAsOf(asOf ?? Infinity);
  for await (const event of eventsOf(ledger, 'account', name, { knownAt })) {
    past.add(event);
    const effect = effectOf(event);
    if (!effect || Date.parse(effect.entry.at) > (asOf ?? Infinity)) continue;
    for (const [outcome, sign] of signedOutcomes(event)) book(outcome, sign);
  }
  const account = past.result();
  if (!account) return;
  const { head, family, state } = account;
  for (const { outcome } of new Timeline(family, state, facts.catalog).finish(asOf ?? facts.clockOf(head)))
    book(outcome, 1);
}
