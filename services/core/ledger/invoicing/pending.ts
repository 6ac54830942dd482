/** What a distributor's invoices for a month would hold if they were issued now. */
import { distributorOf } from '../../../../domain/account/ownership';
import { type Month, endOfMonth, formatInstant } from '../../../../domain/calendar';
import { paymentKey, salesIn } from '../../../../domain/invoices/charges';
import { type Occasion, draftInvoices } from '../../../../domain/invoices/drafting';
import { type Invoice, type Origin, treatmentKey, treatmentOf } from '../../../../domain/invoices/invoice';
import { type Sheet, Sheets, type Uninvoiced } from '../../../../domain/invoices/lines';
import { formatAmount, fromScaled, placesOf } from '../../../../domain/money';
import type { Catalog } from '../../../../domain/plans/catalog';
import type { ChargeKind } from '../../../../domain/timeline/outcome';
import { Timeline } from '../../../../domain/timeline/timeline';
import type { EventLog } from '../../../../infra/log/event-log';
import type { ReadAccess, RowOf, Tables } from '../../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../../projections/accounts';
import { comesToAtLeast } from '../../../../projections/amounts';
import { salesFor } from '../../../../projections/sales';
import { SNAPSHOTS, accountOfSnapshot } from '../../../../projections/snapshots';
import { UNINVOICED } from '../../../../projections/uninvoiced';
import { type InvoiceHistory, draftedLines, invoiceHistory, paymentFacts, roundingsOf } from './history';

type Db = Tables<typeof ACCOUNTS | typeof UNINVOICED>;

const ACCOUNTS_AT_ONCE = 2_000;

/** The accounts of a distributor that end the month together, and those of them that have a rule due by then. */
export interface MonthEnd {
  zone: string;
  at: number;
  due: string[];
}

/** One for each time zone that the distributor has accounts in, or had in that month. */
export async function monthEndsOf(
  db: ReadAccess,
  catalog: Catalog,
  distributor: string,
  month: Month,
): Promise<MonthEnd[]> {
  const query = db.query.withTables<Db>();
  const charged = query
    .selectFrom('uninvoiced')
    .select('account')
    .where('distributor', '=', distributor)
    .where('month', '=', month);
  const own = query.selectFrom('accounts').where('distributor', '=', distributor);
  const transferred = query
    .selectFrom('accounts')
    .where('account', 'in', charged)
    .where('distributor', '!=', distributor);
  const plansIn = new Map<string, string[]>();
  for (const { plan } of await own.select('plan').union(transferred.select('plan')).execute()) {
    const { timeZone } = catalog.inForce(plan, Infinity).terms;
    plansIn.set(timeZone, [...(plansIn.get(timeZone) ?? []), plan]);
  }
  const ends: MonthEnd[] = [];
  for (const [zone, plans] of plansIn) {
    const at = endOfMonth(month, zone);
    const due = await own.select('account').where('plan', 'in', plans).where('due_at', '<=', at).execute();
    ends.push({ zone, at, due: due.map(({ account }) => account) });
  }
  return ends;
}

export async function invoicedMonths(db: ReadAccess, distributor: string): Promise<Month[]> {
  const { issued } = await invoiceHistory(db, distributor);
  return issued.months().filter((month) => !issued.mayIssue(month));
}

/**
 * The months before this one that have charges and no invoice, or a void one. Their charges wait for an invoice of
 * their own.
 */
export async function skippedMonths(db: ReadAccess, distributor: string, before: Month): Promise<Month[]> {
  const { issued } = await invoiceHistory(db, distributor);
  const waiting = db.query.withTables<Db>().selectFrom('uninvoiced').where('distributor', '=', distributor);
  const months = new Set(issued.months());
  for (const { currency } of await waiting.select('currency').distinct().execute()) {
    const shows = comesToAtLeast(5 * 10 ** (5 - placesOf(currency)));
    for (const { month } of await waiting
      .select('month')
      .distinct()
      .where('currency', '=', currency)
      .where(shows)
      .execute())
      months.add(month);
  }
  return [...months].filter((month) => month < before && issued.mayIssue(month)).sort();
}

export interface Pending {
  month: Month;
  occasion: Occasion;
  history: InvoiceHistory;
  /** With it, what the calendar rules will charge by the month's end is included. */
  closing?: { catalog: Catalog; ends: readonly MonthEnd[] };
}

/** The month's own charges, and corrections to the earlier months that have been invoiced. `db` must be a snapshot. */
export async function pendingInvoices(
  db: ReadAccess,
  log: EventLog,
  pending: Pending,
): Promise<{ sheets: Sheet[]; invoices: Invoice[] }> {
  const { month, occasion } = pending;
  const [{ issued }, { distributor }] = [pending.history, occasion.details];
  const sheets = await pendingSheets(db, log, pending);
  const lines = sheets.flatMap((sheet) => sheet.lines);
  const salesOf = await salesFor(db, distributor, lines);
  const payments = lines.flatMap((line) =>
    salesOf(line).flatMap(({ load }) => (load ? paymentKey(line.account, load.id, load.reference) : [])),
  );
  const invoices = draftInvoices(sheets, month, occasion, {
    issued,
    salesOf,
    roundings: await roundingsOf(db, distributor, [...new Set(lines.map((line) => line.month))], issued),
    factsOf: await paymentFacts(db, distributor, [...new Set(payments)], issued),
  });
  return { sheets, invoices };
}

async function pendingSheets(
  db: ReadAccess,
  log: EventLog,
  { month, occasion, history, closing }: Pending,
): Promise<Sheet[]> {
  const [{ issued }, { distributor }] = [history, occasion.details];
  const months = [...issued.months().filter((earlier) => earlier < month), month];
  const closed = new Map<string, boolean>();
  const isClosed = (of: Month, { treatment }: Uninvoiced): boolean => {
    const key = `${of} ${treatmentKey(treatment)}`;
    if (!closed.has(key)) closed.set(key, issued.isClosed(of, treatment));
    return closed.get(key) === true;
  };
  const sheets = new Sheets(month);
  // A month that is issued again leaves alone the invoices that it still has.
  const add = (charge: Uninvoiced): void => {
    if (!months.includes(charge.month) || isClosed(month, charge)) return;
    if (charge.month === month || isClosed(charge.month, charge)) sheets.add(charge);
  };
  for (const row of await db.lookup(
    UNINVOICED,
    ['distributor', 'month'],
    months.map((each) => [distributor, each]),
  ))
    add(uninvoicedOf(row));
  for (const end of closing?.ends ?? [])
    for await (const charge of expectedCharges(db, closing?.catalog as Catalog, distributor, end)) add(charge);
  for (const voided of issued.toReissue(month)) {
    const { currency, vatIncluded, payableIn } = voided;
    for (const line of await draftedLines(log, history.draftOf(voided), voided))
      sheets.addAgain({ currency, vatIncluded, payableIn }, line);
  }
  return sheets.finish();
}

function uninvoicedOf(row: RowOf<typeof UNINVOICED>): Uninvoiced {
  const { account, month, currency } = row;
  return {
    treatment: { currency, vatIncluded: row.vat_included || null, payableIn: row.payable_in || null },
    account,
    kind: row.kind as ChargeKind,
    month,
    origin: row.origin as Origin,
    amount: fromScaled(row.amount, currency, row.rest),
    paid: row.settled ? fromScaled(row.paid, row.payable_in || currency, row.paid_rest) : undefined,
    revisions: [row.first_revision, row.last_revision],
  };
}

async function* expectedCharges(
  db: ReadAccess,
  catalog: Catalog,
  distributor: string,
  { at, due }: MonthEnd,
): AsyncGenerator<Uninvoiced> {
  for (let start = 0; start < due.length; start += ACCOUNTS_AT_ONCE) {
    const keys = due.slice(start, start + ACCOUNTS_AT_ONCE).map((account) => [account]);
    for (const { snapshot } of await db.lookup(SNAPSHOTS, ['account'], keys)) {
      const { head, family, state } = accountOfSnapshot(snapshot);
      // Its state is half way through a rework, so no rule can be tried on it.
      if (head.unfinished) continue;
      const { account, currency } = head;
      for (const { outcome, rule = '', ...entry } of new Timeline(family, state, catalog).finish(at)) {
        if (!outcome || distributorOf(outcome, head) !== distributor) continue;
        const setting = { currency, billing: family.billing, origin: 'command', sign: 1 } as const;
        const when = formatInstant(entry.at);
        const usage = outcome.charges?.filter(({ kind }) => kind === 'usage').map((charge) => ({ charge, items: [] }));
        for (const { charge, items } of [...salesIn({ at: when }, outcome, setting), ...(usage ?? [])]) {
          const { kind, month, amount } = charge;
          const expected = { at: when, rule, amount: formatAmount(amount, currency) };
          yield {
            treatment: treatmentOf(currency, charge),
            account,
            kind,
            month,
            origin: 'command',
            amount,
            expected,
            items,
          };
        }
      }
    }
  }
}
