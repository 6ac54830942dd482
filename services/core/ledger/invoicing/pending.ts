/** What a distributor's invoices for a month would hold if they were issued now. */
import { type Month, endOfMonth, formatInstant } from '../../../../domain/calendar';
import type { Origin } from '../../../../domain/invoices/invoice';
import { type Sheet, Sheets, type Uninvoiced } from '../../../../domain/invoices/lines';
import { formatAmount, fromScaled } from '../../../../domain/money';
import type { Catalog } from '../../../../domain/plans/catalog';
import type { ChargeKind } from '../../../../domain/timeline/outcome';
import { Timeline } from '../../../../domain/timeline/timeline';
import type { ReadAccess, RowOf, Tables } from '../../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../../projections/accounts';
import type { INVOICES } from '../../../../projections/invoices';
import { SNAPSHOTS, accountOfSnapshot } from '../../../../projections/snapshots';
import { UNINVOICED } from '../../../../projections/uninvoiced';

type Db = Tables<typeof ACCOUNTS | typeof UNINVOICED | typeof INVOICES>;

const ACCOUNTS_AT_ONCE = 2_000;

/** The accounts of a distributor that end the month together, and those of them that have a rule due by then. */
export interface MonthEnd {
  zone: string;
  at: number;
  due: string[];
}

/** One for each time zone that the distributor has accounts in. */
export async function monthEndsOf(
  db: ReadAccess,
  catalog: Catalog,
  distributor: string,
  month: Month,
): Promise<MonthEnd[]> {
  const accounts = db.query.withTables<Db>().selectFrom('accounts').where('distributor', '=', distributor);
  const plansIn = new Map<string, string[]>();
  for (const { plan } of await accounts.select('plan').distinct().execute()) {
    const { timeZone } = catalog.inForce(plan, Infinity).terms;
    plansIn.set(timeZone, [...(plansIn.get(timeZone) ?? []), plan]);
  }
  const ends: MonthEnd[] = [];
  for (const [zone, plans] of plansIn) {
    const at = endOfMonth(month, zone);
    const due = await accounts.select('account').where('plan', 'in', plans).where('due_at', '<=', at).execute();
    ends.push({ zone, at, due: due.map(({ account }) => account) });
  }
  return ends;
}

export async function invoicedMonths(db: ReadAccess, distributor: string): Promise<Month[]> {
  const query = db.query.withTables<Db>().selectFrom('invoices').select('month').distinct();
  return (await query.where('distributor', '=', distributor).execute()).map(({ month }) => month);
}

/** The months before this one that have charges and no invoice. Their charges wait for an invoice of their own. */
export async function skippedMonths(db: ReadAccess, distributor: string, before: Month): Promise<Month[]> {
  const invoiced = await invoicedMonths(db, distributor);
  const query = db.query.withTables<Db>().selectFrom('uninvoiced').select('month').distinct().orderBy('month');
  const rows = await query
    .where('distributor', '=', distributor)
    .where('month', '<', before)
    .where('amount', '!=', 0)
    .execute();
  return rows.map(({ month }) => month).filter((month) => !invoiced.includes(month));
}

/**
 * The month's own charges, and corrections to the earlier months that have been invoiced. `db` must be a snapshot. With
 * `closing`, what the calendar rules will charge by the month's end is included.
 */
export async function pendingSheets(
  db: ReadAccess,
  distributor: string,
  month: Month,
  closing?: { catalog: Catalog; ends: readonly MonthEnd[] },
): Promise<Sheet[]> {
  const months = [...(await invoicedMonths(db, distributor)).filter((earlier) => earlier < month), month];
  const sheets = new Sheets(month);
  const keys = months.map((each) => [distributor, each]);
  for (const row of await db.lookup(UNINVOICED, ['distributor', 'month'], keys)) sheets.add(uninvoicedOf(row));
  for (const end of closing?.ends ?? []) {
    for await (const charge of expectedCharges(db, closing?.catalog as Catalog, end))
      if (months.includes(charge.month)) sheets.add(charge);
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
    amount: fromScaled(row.amount, currency),
    paid: row.settled ? fromScaled(row.paid, row.payable_in || currency) : undefined,
    revisions: [row.first_revision, row.last_revision],
  };
}

async function* expectedCharges(db: ReadAccess, catalog: Catalog, { at, due }: MonthEnd): AsyncGenerator<Uninvoiced> {
  for (let start = 0; start < due.length; start += ACCOUNTS_AT_ONCE) {
    const keys = due.slice(start, start + ACCOUNTS_AT_ONCE).map((account) => [account]);
    for (const { snapshot } of await db.lookup(SNAPSHOTS, ['account'], keys)) {
      const { head, family, state } = accountOfSnapshot(snapshot);
      // Its state is half way through a rework, so no rule can be tried on it.
      if (head.unfinished) continue;
      const { account, currency } = head;
      for (const entry of new Timeline(family, state, catalog).finish(at)) {
        for (const { kind, month, amount, vatIncluded, payableIn } of entry.outcome?.charges ?? []) {
          const treatment = { currency, vatIncluded: vatIncluded ?? null, payableIn: payableIn ?? null };
          const rule = entry.rule as string;
          const expected = { at: formatInstant(entry.at), rule, amount: formatAmount(amount, currency) };
          yield { treatment, account, kind, month, origin: 'command', amount, expected };
        }
      }
    }
  }
}
