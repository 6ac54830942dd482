/**
 * The ledger as double-entry books. The transactions come from the log and the balance assertions from the read models,
 * so hledger, which adds them up by itself, checks the one against the other.
 */
import { type Day, type Month, lastDayOf } from '../../../../domain/calendar';
import { voidingLine } from '../../../../domain/invoices/drafting';
import { type Treatment, treatmentKey } from '../../../../domain/invoices/invoice';
import { exactOf, shownLines } from '../../../../domain/invoices/lines';
import { postingsOf } from '../../../../domain/invoices/postings';
import { standingAt } from '../../../../domain/invoices/receivable';
import { groupBy } from '../../../../domain/invoices/totals';
import { type Decimal, decimal, fromScaled, sum } from '../../../../domain/money';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import { AMOUNT_SUMS } from '../../../../projections/amounts';
import type { CHARGES } from '../../../../projections/charges';
import type { DISTRIBUTORS } from '../../../../projections/distributors';
import type { ROUNDINGS } from '../../../../projections/invoiced';
import type { SALES } from '../../../../projections/sales';
import { SNAPSHOTS, accountOfSnapshot } from '../../../../projections/snapshots';
import type { UNINVOICED } from '../../../../projections/uninvoiced';
import { draftedLines, invoiceHistory } from '../../ledger/invoicing/history';
import { dealingsWith } from '../../ledger/invoicing/receivables';
import type { Ledger } from '../../ledger/ledger';
import { accountsEverOf } from '../charges-then';
import { eventsOf } from '../history';
import { lotsOf } from '../invoices/month-end';
import { inPages } from '../paging';
import { AccountBooks } from './accounts';
import {
  accruedVatTransaction,
  dayOfPosting,
  invoiceTransaction,
  netOfTransaction,
  oneOffTransaction,
  paymentTransaction,
  roundingTransaction,
} from './billing';
import { BOOKS, assertion } from './books';

type Db = Tables<typeof CHARGES | typeof DISTRIBUTORS | typeof ROUNDINGS | typeof SALES | typeof UNINVOICED>;

const END_OF_TIME = Date.UTC(9000, 0);

const PREAMBLE = `; The books of an airledger ledger. Check them with: hledger -f FILE check
; A transaction has the day on which it took effect, and then for an account's the day on which it was recorded.
decimal-mark .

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
  for await (const { distributor } of inPages(query, ['distributor']))
    for await (const text of new DistributorBooks(ledger, db, distributor).write()) if (text) yield text;
}

const amountIn = (row: { amount: string; rest: string; currency: string }): Decimal =>
  decimal(fromScaled(row.amount, row.currency, row.rest));

class DistributorBooks {
  /** Assertions are dated no earlier than anything that they count. */
  private lastDay: Day = '';
  /** The charges that no standing invoice holds. */
  private readonly waiting: { treatment: Treatment; month: Month; amount: Decimal }[] = [];

  constructor(
    private readonly ledger: Pick<Ledger, 'log'>,
    private readonly db: ReadAccess,
    private readonly distributor: string,
  ) {}

  async *write(): AsyncGenerator<string> {
    const { distributor, db } = this;
    yield* this.oneOffs();
    for (const account of await accountsEverOf(db, { distributor })) yield* this.account(account);
    yield* this.invoices();
    const owed: string[] = [];
    for (const dealings of await dealingsWith(db, distributor)) {
      for (const posting of postingsOf(dealings)) {
        this.reach(dayOfPosting(posting));
        yield paymentTransaction(distributor, dealings.currency, posting);
      }
      const { outstanding, currency } = standingAt(dealings, END_OF_TIME).receivable;
      owed.push(assertion(BOOKS.receivable(distributor), outstanding, currency));
    }
    const assertions = [...(yield* this.uninvoiced()), ...owed];
    if (assertions.length > 0)
      yield `${this.lastDay} what no invoice holds yet, and what is outstanding\n${assertions.join('')}\n`;
  }

  private reach(day: Day): void {
    if (day > this.lastDay) this.lastDay = day;
  }

  private async *oneOffs(): AsyncGenerator<string> {
    const { distributor } = this;
    const sales = this.db.query
      .withTables<Db>()
      .selectFrom('sales')
      .where('distributor', '=', distributor)
      .where('kind', '=', 'one-off');
    const { last } = await sales.select((row) => row.fn.max('revision').as('last')).executeTakeFirstOrThrow();
    if (last === null) return;
    for await (const event of eventsOf(this.ledger, 'distributor', distributor)) {
      if (event.revision > last) break;
      if (event.type !== 'charge-added') continue;
      this.reach(event.at.slice(0, 10));
      yield oneOffTransaction(event);
    }
  }

  private async *account(name: string): AsyncGenerator<string> {
    const { db, distributor } = this;
    const [row] = await db.lookup(SNAPSHOTS, SNAPSHOTS.key, [[name]]);
    if (!row) return;
    const account = accountOfSnapshot(row.snapshot);
    const books = new AccountBooks(account, distributor);
    for await (const event of eventsOf(this.ledger, 'account', name)) {
      if (event.revision > row.revision) break;
      yield books.transactionOf(event);
    }
    yield books.transferTransactions();
    for (const [, lots] of account.unit === 'units' ? await lotsOf(db, [account]) : []) yield books.valuations(lots);

    const charged = await db.query
      .withTables<Db>()
      .selectFrom('charges')
      .select(['kind', 'currency', ...AMOUNT_SUMS])
      .where('account', '=', name)
      .where('distributor', '=', distributor)
      .where('kind', '!=', 'one-off')
      .groupBy(['kind', 'currency'])
      .orderBy('kind')
      .execute();
    const revenues = charged.map((sums) =>
      assertion(BOOKS.revenue(distributor, name, sums.kind), amountIn(sums).neg(), sums.currency),
    );
    const assertions = books.assertions() + revenues.join('');
    if (assertions) yield `${books.lastDay} closing balances\n${assertions}\n`;
    this.reach(books.lastDay);
  }

  private async *invoices(): AsyncGenerator<string> {
    const { db, distributor } = this;
    const { issued, draftOf } = await invoiceHistory(db, distributor);
    for (const invoice of issued.all) {
      const drafted = await draftedLines(this.ledger.log, draftOf(invoice), invoice);
      const lines = shownLines(drafted);
      yield invoiceTransaction(invoice, invoice.voids === undefined ? lines : lines.map(voidingLine));
      this.reach(invoice.issuedOn);
      if (issued.standing.includes(invoice)) yield netOfTransaction(invoice, lines);
      this.reach(lastDayOf(invoice.month));
      if (issued.toReissue(invoice.month).includes(invoice))
        for (const line of drafted) this.waiting.push({ treatment: invoice, month: line.month, amount: exactOf(line) });
    }
    const roundings = await db.query
      .withTables<Db>()
      .selectFrom('invoiced_roundings')
      .select(['month', 'currency', 'number', ...AMOUNT_SUMS])
      .where('distributor', '=', distributor)
      .groupBy(['month', 'currency', 'number'])
      .orderBy('month')
      .orderBy('currency')
      .orderBy('number')
      .execute();
    for (const row of roundings)
      if (issued.keepsRounding(row.number))
        yield roundingTransaction(distributor, row.month, amountIn(row), row.currency);
  }

  /** Posts the VAT within what waits for an invoice, and gives the assertions on it. */
  private async *uninvoiced(): AsyncGenerator<string, string[]> {
    const { distributor, waiting } = this;
    const query = this.db.query.withTables<Db>();
    const columns = ['month', 'currency', 'vat_included', 'payable_in'] as const;
    let sums = query
      .selectFrom('uninvoiced')
      .select([...columns, ...AMOUNT_SUMS])
      .where('distributor', '=', distributor)
      .groupBy(columns);
    for (const column of columns) sums = sums.orderBy(column);
    for (const row of await sums.execute()) {
      const treatment = {
        currency: row.currency,
        vatIncluded: row.vat_included || null,
        payableIn: row.payable_in || null,
      };
      waiting.push({ treatment, month: row.month, amount: amountIn(row) });
    }
    const total = (some: typeof waiting): Decimal => sum(some.map(({ amount }) => amount));
    for (const [, some] of groupBy(waiting, ({ month, treatment }) => month + treatmentKey(treatment))) {
      const [{ treatment, month }] = some as [(typeof some)[number]];
      yield accruedVatTransaction(treatment, month, total(some));
    }
    const charged = query.selectFrom('charges').select('currency').distinct().where('distributor', '=', distributor);
    return (await charged.orderBy('currency').execute()).map(({ currency }) =>
      assertion(
        BOOKS.uninvoiced(distributor),
        total(waiting.filter(({ treatment }) => treatment.currency === currency)),
        currency,
      ),
    );
  }
}
