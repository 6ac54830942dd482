/** Charges as they stood at another time, or as the ledger then knew them. They are folded from the log. */
import { AccountAsOf } from '../../../domain/account/past';
import { effectOf } from '../../../domain/events/account';
import type { LedgerFacts } from '../../../domain/ledger-facts';
import { type Decimal, ZERO, decimal, formatAmount } from '../../../domain/money';
import type { Charge, Outcome } from '../../../domain/timeline/outcome';
import { Timeline } from '../../../domain/timeline/timeline';
import type { Tables } from '../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../projections/accounts';
import type { Ledger } from '../ledger/ledger';
import type { ChargeFilter, ChargeSum } from './charges';
import { type When, eventsOf, factsKnownAt } from './history';
import { inPages, whereEqual } from './paging';

/** In the order of today's list, so one distributor's sums are held at a time. */
export async function* chargesThen(ledger: Ledger, filter: ChargeFilter & When): AsyncGenerator<ChargeSum> {
  const all = (await ledger.current()).query
    .withTables<Tables<typeof ACCOUNTS>>()
    .selectFrom('accounts')
    .select(['distributor', 'account']);
  const accounts = inPages(whereEqual(all, filter, ['distributor', 'account']), ['distributor', 'account']);
  const facts = await factsKnownAt(ledger, filter.knownAt);
  const byMonth = (a: ChargeSum, b: ChargeSum): number => (a.month < b.month ? -1 : Number(a.month > b.month));
  const isWanted = ({ kind, month }: ChargeSum): boolean =>
    kind === (filter.kind ?? kind) && month === (filter.month ?? month);
  let sums: ChargeSum[] = [];
  for await (const { distributor, account } of accounts) {
    if (sums[0]?.distributor !== distributor) {
      yield* sums.sort(byMonth);
      sums = [];
    }
    sums.push(...(await chargesOf(ledger, facts, account, filter)).filter(isWanted));
  }
  yield* sums.sort(byMonth);
}

async function chargesOf(
  ledger: Ledger,
  facts: LedgerFacts,
  name: string,
  { asOf, knownAt }: When,
): Promise<ChargeSum[]> {
  const sums = new Map<string, { charge: Charge; amount: Decimal }>();
  const book = (outcome: Outcome | undefined, sign: 1 | -1): void => {
    for (const charge of outcome?.charges ?? []) {
      const { kind, month, vatIncluded = '', payableIn = '', paid } = charge;
      const key = [month, kind, vatIncluded, payableIn, paid !== undefined].join('\n');
      sums.set(key, { charge, amount: (sums.get(key)?.amount ?? ZERO).plus(decimal(charge.amount).times(sign)) });
    }
  };
  const past = new AccountAsOf(asOf ?? Infinity);
  for await (const event of eventsOf(ledger, 'account', name, { knownAt })) {
    past.add(event);
    const effect = effectOf(event);
    if (!effect || Date.parse(effect.entry.at) > (asOf ?? Infinity)) continue;
    book(effect.was, -1);
    book(effect.now, 1);
  }
  const account = past.result();
  if (!account) return [];
  const { head, family, state } = account;
  for (const { outcome } of new Timeline(family, state, facts.catalog).finish(asOf ?? facts.clockOf(head)))
    book(outcome, 1);

  const { distributor, currency } = head;
  return [...sums]
    .filter(([, { amount }]) => !amount.isZero())
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, { charge, amount }]) => {
      return {
        distributor,
        account: name,
        kind: charge.kind,
        month: charge.month,
        amount: formatAmount(amount, currency),
        currency,
      };
    });
}
