/** The month-end report: how prepaid balances moved, by distributor and plan. Accounts without a balance are not in it. */
import type { Account } from '../../../../domain/account/account';
import { ownerAt } from '../../../../domain/account/ownership';
import { type Month, endOfMonth, monthAfter } from '../../../../domain/calendar';
import { FLOWS, type Movement, valuerOf } from '../../../../domain/invoices/movements';
import { groupBy } from '../../../../domain/invoices/totals';
import { type Amount, type Decimal, ZERO, decimal, formatAmount, fromScaled, sum } from '../../../../domain/money';
import { csvOf } from '../../../../infra/documents/csv';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../../projections/accounts';
import { MOVEMENTS } from '../../../../projections/movements';
import { SNAPSHOTS, accountOfSnapshot } from '../../../../projections/snapshots';
import type { Ledger } from '../../ledger/ledger';

export const MONTH_END_COLUMNS = [
  'opening',
  'topUps',
  'adjustments',
  'transfers',
  'usage',
  'fees',
  'breakage',
  'closing',
] as const;
type Column = (typeof MONTH_END_COLUMNS)[number];

/** closing = opening + topUps + adjustments + transfers − usage − fees − breakage. */
export type Figures = Record<Column, Amount>;

export interface MonthEndRow extends Figures {
  month: Month;
  distributor: string;
  plan: string;
  currency: string;
  /** For a balance in units: the same figures in that plan's units. The others are then their worth. */
  units: Figures | null;
}

const ACCOUNTS_AT_ONCE = 500;
const TAKEN: readonly Column[] = ['usage', 'fees', 'breakage'];

/** An account's movements, a list for each lot. */
export async function lotsOf(db: ReadAccess, accounts: readonly Account[]): Promise<[Account, Movement[][]][]> {
  const rows = await db.lookup(
    MOVEMENTS,
    ['account'],
    accounts.map(({ head }) => [head.account]),
  );
  const byAccount = new Map(groupBy(rows, ({ account }) => account));
  return accounts.map((account) => {
    const lots = groupBy(byAccount.get(account.head.account) ?? [], ({ lot }) => lot).map(([, some]) =>
      some.map((row) => ({
        ...row,
        flow: row.flow as Movement['flow'],
        amount: decimal(fromScaled(row.amount, account.unit, row.rest)),
      })),
    );
    return [account, lots.map((lot) => lot.filter(({ amount }) => !amount.isZero()))];
  });
}

export interface Booked {
  distributor: string;
  plan: string;
  column: Column;
  units: Decimal;
  worth: Decimal;
}

/** What one lot adds to a month's report. Each worth is the difference of two rounded ones, so they add up exactly. */
export function* bookedIn(account: Account, lot: readonly Movement[], month: Month): Generator<Booked> {
  const { head } = account;
  const worthOf = account.unit === 'units' ? valuerOf(lot, head.currency) : (amount: Decimal): Decimal => amount;
  const ownPlan = account.unit === 'units' ? lot.find(({ amount }) => amount.gt(0))?.plan : undefined;
  const held = (column: Column, endOf: Month, units: Decimal): Booked => {
    const at = endOfMonth(endOf, head.zone) - 1;
    return {
      distributor: ownerAt(head, at),
      plan: ownPlan ?? account.planAt(at),
      column,
      units,
      worth: worthOf(units),
    };
  };
  let units = sum(lot.filter((each) => each.flow !== 'price' && each.month < month).map(({ amount }) => amount));
  yield held('opening', monthAfter(month, -1), units);
  for (const column of FLOWS) {
    const own = lot
      .filter((each) => each.flow === column && each.month === month)
      .sort((a, b) => (a.distributor < b.distributor ? -1 : 1));
    for (const { distributor, plan, amount } of own) {
      yield {
        distributor,
        plan: ownPlan ?? plan,
        column,
        units: amount,
        worth: worthOf(units.plus(amount)).minus(worthOf(units)),
      };
      units = units.plus(amount);
    }
  }
  yield held('closing', month, units);
}

function figuresOf(sums: ReadonlyMap<Column, Decimal>, unit: string): Figures {
  const of = (column: Column): Decimal => sums.get(column) ?? ZERO;
  // Whatever else a holder's balance gained or lost came with an account, or went with one.
  const transfers = of('closing').minus(sum([of('opening'), ...FLOWS.map(of)]));
  const figureIn = (column: Column): Decimal =>
    column === 'transfers' ? transfers : TAKEN.includes(column) ? of(column).neg() : of(column);
  return Object.fromEntries(
    MONTH_END_COLUMNS.map((column) => [column, formatAmount(figureIn(column), unit)]),
  ) as Figures;
}

type Sums = Pick<MonthEndRow, 'distributor' | 'plan' | 'currency'> &
  Record<'worth' | 'units', Map<Column, Decimal>> & { inUnits: boolean };

async function* prepaidAccounts(db: ReadAccess): AsyncGenerator<Account[]> {
  const query = db.query
    .withTables<Tables<typeof MOVEMENTS>>()
    .selectFrom('balance_movements')
    .select('account')
    .distinct();
  for (let after = ''; ;) {
    const names = await query.where('account', '>', after).orderBy('account').limit(ACCOUNTS_AT_ONCE).execute();
    if (names.length === 0) return;
    after = names.at(-1)?.account ?? after;
    const rows = await db.lookup(
      SNAPSHOTS,
      SNAPSHOTS.key,
      names.map(({ account }) => [account]),
    );
    yield rows.map(({ snapshot }) => accountOfSnapshot(snapshot));
  }
}

/** By distributor and plan. It has what is recorded, with every correction so far in the month that it corrects. */
export async function monthEndReport(
  ledger: Ledger,
  { month, distributor: only }: { month: Month; distributor?: string },
): Promise<MonthEndRow[]> {
  const rows = new Map<string, Sums>();
  const book = ({ head, unit }: Account, { distributor, plan, column, units, worth }: Booked): void => {
    if (units.isZero() || distributor !== (only ?? distributor)) return;
    const row = rows.get(`${distributor}\n${plan}`) ?? {
      distributor,
      plan,
      currency: head.currency,
      inUnits: unit === 'units',
      worth: new Map<Column, Decimal>(),
      units: new Map<Column, Decimal>(),
    };
    rows.set(`${distributor}\n${plan}`, row);
    row.units.set(column, units.plus(row.units.get(column) ?? ZERO));
    row.worth.set(column, worth.plus(row.worth.get(column) ?? ZERO));
  };
  await (
    await ledger.current()
  ).snapshot(async (db) => {
    for await (const accounts of prepaidAccounts(db))
      for (const [account, lots] of await lotsOf(db, accounts))
        for (const booked of lots.flatMap((lot) => [...bookedIn(account, lot, month)])) book(account, booked);
  });
  return [...rows]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, { distributor, plan, currency, worth, units, inUnits }]) => {
      return {
        month,
        distributor,
        plan,
        currency,
        ...figuresOf(worth, currency),
        units: inUnits ? figuresOf(units, 'units') : null,
      };
    });
}

/** How many accounts with a balance have a calendar rule of that month still to fire. The report lacks what those take. */
export async function countUnclosed(
  ledger: Ledger,
  { month, distributor }: { month: Month; distributor?: string },
): Promise<number> {
  let query = (await ledger.current()).query.withTables<Tables<typeof ACCOUNTS>>().selectFrom('accounts');
  if (distributor !== undefined) query = query.where('distributor', '=', distributor);
  const due = query.where('balance', '>', 0).where('due_at', '<=', Math.min(endOfMonth(month, 'UTC'), ledger.now()));
  return Number((await due.select((row) => row.fn.countAll().as('count')).executeTakeFirstOrThrow()).count);
}

/** A row in money for each plan, and after it a row in units if it has them. */
export function tableOf(
  rows: readonly MonthEndRow[],
): (Figures & Record<'month' | 'distributor' | 'plan' | 'unit', string>)[] {
  return rows.flatMap(({ units, currency, ...row }) => [
    { ...row, unit: currency },
    ...(units ? [{ ...row, ...units, unit: 'units' }] : []),
  ]);
}

export function monthEndCsv(rows: readonly MonthEndRow[]): AsyncGenerator<string> {
  const names = ['month', 'distributor', 'plan', 'unit'] as const;
  return csvOf(
    tableOf(rows),
    [...names, ...MONTH_END_COLUMNS].map((title, index) => ({
      title,
      cell: (row) => row[title],
      figure: index >= names.length,
    })),
  );
}
