/**
 * The ledger as double-entry books. The transactions come from the log and the balance assertions from the read models,
 * so hledger, which adds them up by itself, checks the one against the other.
 */
import type { Account } from '../../../../domain/account/account';
import { type Day, dayOf } from '../../../../domain/calendar';
import type { IssuedInvoice } from '../../../../domain/invoices/invoice';
import { fromScaled } from '../../../../domain/money';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../../projections/accounts';
import type { CHARGES } from '../../../../projections/charges';
import type { DISTRIBUTORS } from '../../../../projections/distributors';
import type { INVOICES } from '../../../../projections/invoices';
import { type SNAPSHOTS, accountOfSnapshot } from '../../../../projections/snapshots';
import type { UNINVOICED } from '../../../../projections/uninvoiced';
import type { Ledger } from '../../ledger/ledger';
import { eventsOf } from '../history';
import { inPages } from '../paging';
import { BOOKS, assertion, invoiceTransactionOf, transactionOf } from './postings';

type Db = Tables<
  typeof ACCOUNTS | typeof CHARGES | typeof DISTRIBUTORS | typeof INVOICES | typeof SNAPSHOTS | typeof UNINVOICED
>;

const PREAMBLE = `; The books of an airledger ledger. Check them with: hledger -f FILE check
; Each transaction has the day on which it took effect, then the day on which it was recorded.

`;

/** A distributor at a time and an account at a time. `db` must be a snapshot. */
export async function* journalOf(
  ledger: Pick<Ledger, 'log'>,
  db: ReadAccess,
  only: { distributor?: string } = {},
): AsyncGenerator<string> {
  yield PREAMBLE;
  let query = db.query.withTables<Db>().selectFrom('distributors').select('distributor');
  if (only.distributor !== undefined) query = query.where('distributor', '=', only.distributor);
  for await (const { distributor } of inPages(query, ['distributor'])) yield* booksOf(ledger, db, distributor);
}

async function* booksOf(ledger: Pick<Ledger, 'log'>, db: ReadAccess, distributor: string): AsyncGenerator<string> {
  const query = db.query.withTables<Db>();
  const currencies = new Set<string>();
  let lastDay: Day = '';
  const accounts = query.selectFrom('accounts').select('account').where('distributor', '=', distributor);
  for await (const { account: name } of inPages(accounts, ['account'])) {
    const { snapshot, revision } = await query
      .selectFrom('account_snapshots')
      .select(['snapshot', 'revision'])
      .where('account', '=', name)
      .executeTakeFirstOrThrow();
    const account = accountOfSnapshot(snapshot);
    for await (const event of eventsOf(ledger, 'account', name)) {
      if (event.revision > revision) break;
      const text = transactionOf(account, event);
      if (text) yield text;
    }
    const day = dayOf(account.head.clock, account.head.zone);
    yield `${day} closing balances\n${await assertionsOn(db, account)}\n`;
    currencies.add(account.head.currency);
    if (day > lastDay) lastDay = day;
  }

  const invoices = query.selectFrom('invoices').select(['number', 'summary']).where('distributor', '=', distributor);
  for await (const { summary } of inPages(invoices, ['number'])) {
    const invoice = JSON.parse(summary) as IssuedInvoice;
    yield invoiceTransactionOf(invoice);
    if (invoice.issuedOn > lastDay) lastDay = invoice.issuedOn;
  }
  if (currencies.size === 0) return;
  const waiting = await query
    .selectFrom('uninvoiced')
    .select((row) => ['currency', row.fn.sum<string>('amount').as('amount')])
    .where('distributor', '=', distributor)
    .groupBy('currency')
    .execute();
  const assertions = [...currencies].map((currency) => {
    const hundredths = waiting.find((row) => row.currency === currency)?.amount ?? 0;
    return assertion(BOOKS.uninvoiced(distributor), fromScaled(hundredths, currency), currency);
  });
  yield `${lastDay} charges that no invoice holds yet\n${assertions.join('')}\n`;
}

async function assertionsOn(db: ReadAccess, { head, state, unit }: Account): Promise<string> {
  const charged = await db.query
    .withTables<Db>()
    .selectFrom('charges')
    .select((row) => ['kind', row.fn.sum<string>('amount').as('amount')])
    .where('account', '=', head.account)
    .groupBy('kind')
    .orderBy('kind')
    .execute();
  return [
    assertion(BOOKS.balance(head), state.balance.neg(), unit),
    assertion(BOOKS.uncovered(head), state.uncovered, unit),
    ...charged.map(({ kind, amount }) =>
      assertion(BOOKS.revenue(head, kind), fromScaled(-BigInt(amount), head.currency), head.currency),
    ),
  ].join('');
}
