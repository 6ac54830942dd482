import { spawnSync } from 'node:child_process';
import { parse } from 'csv-parse/sync';
import { lastDayOf, monthAfter } from '../../../../domain/calendar';
import { decimal, sum } from '../../../../domain/money';
import type { Ledger } from '../../../../services/core/ledger/ledger';
import { monthEndReport } from '../../../../services/core/reports/invoices/month-end';
import { listReceivables } from '../../../../services/core/reports/invoices/receivables';
import { journalOf } from '../../../../services/core/reports/journal/journal';
import { all } from '../../../support/ledger';
import { hasTool } from '../../../support/tools';

export const describeWithHledger = hasTool('hledger') ? describe : describe.skip;

export const exported = async ({ ledger }: { ledger: Ledger }) =>
  (await ledger.current()).snapshot(async (db) => (await all(journalOf(ledger, db))).join(''));

export const hledger = (input: string, ...args: string[]) =>
  spawnSync('hledger', ['-f', '-', ...args], {
    input,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
  });

function csvOf(journal: string, ...args: string[]): string[][] {
  const { stdout, stderr } = hledger(journal, 'balance', '--flat', '--no-total', '-O', 'csv', ...args);
  expect(stderr).toBe('');
  return parse(stdout);
}

export const balances = (journal: string, ...query: string[]): Record<string, string> =>
  Object.fromEntries(csvOf(journal, ...query).slice(1));

/** hledger checks every assertion, and its balances at each month's end must be those of the report and `receivables`. */
export async function expectBooksToAgree(books: { ledger: Ledger }, first: string, last: string) {
  const accounts = ['liabilities:balances', 'liabilities:unit-value', 'assets:receivable'];
  const span = [
    '-b',
    `${first}-01`,
    '-e',
    `${monthAfter(last)}-01`,
    '--monthly',
    '--historical',
    '--layout',
    'bare',
    '--depth',
    '3',
  ];
  const [heading, ...rows] = csvOf(await exported(books), ...accounts, ...span);
  for (let [month, column] = [first, 2]; month <= last; month = monthAfter(month), column++) {
    expect(heading[column]).toContain(month);
    const ours = new Map<string, string[]>();
    const add = (name: string, unit: string, amount: string) =>
      ours.set(`${name} ${unit}`, [...(ours.get(`${name} ${unit}`) ?? []), amount]);
    for (const { distributor, plan, currency, units, ...money } of await monthEndReport(books.ledger, { month })) {
      for (const { opening, topUps, adjustments, transfers, usage, fees, breakage, closing } of units
        ? [money, units]
        : [money])
        expect(
          sum([opening, topUps, adjustments, transfers])
            .minus(sum([usage, fees, breakage, closing]))
            .toFixed(),
        ).toBe('0');
      add(
        `liabilities:${units ? 'unit-value' : 'balances'}:${distributor}`,
        currency,
        decimal(money.closing).neg().toFixed(),
      );
      if (units) add(`liabilities:balances:${distributor}`, `${plan} units`, decimal(units.closing).neg().toFixed());
    }
    const asOf = Date.parse(`${lastDayOf(month)}T23:59:59.999Z`);
    for (const { distributor, currency, outstanding } of await all(listReceivables(books.ledger, { asOf })))
      add(`assets:receivable:${distributor}`, currency, outstanding);
    const figures = (entries: [string, string[]][]) =>
      Object.fromEntries(
        entries.map(([name, amounts]) => [name, sum(amounts).toFixed()]).filter(([, amount]) => amount !== '0'),
      );
    const theirs = figures(rows.map((row) => [`${row[0]} ${row[1].replaceAll('"', '')}`, [row[column]]]));
    expect({ month, ...theirs }).toEqual({ month, ...figures([...ours]) });
  }
}
