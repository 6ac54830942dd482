import { decimal } from '../../../../domain/money';
import { skippedMonths } from '../../../../services/core/ledger/invoicing/pending';
import { distributorFigures } from '../../../../services/core/reports/invoices/figures';
import { monthEndReport } from '../../../../services/core/reports/invoices/month-end';
import { overviewOf } from '../../../../services/core/reports/overview';
import { type TestLedger, command, testLedger } from '../../../support/ledger';
import { startPostgres } from '../../../support/postgres';
import { tellHistory } from '../audit/history';
import { balances, describeWithHledger, exported, hledger } from '../invoices/hledger';
import { call, distributor, everyFamily, issue, prepaid, rate, reverse } from '../invoices/support';

const negated = (amount: string, unit: string) =>
  `${decimal(amount)
    .neg()
    .toFixed(unit === 'JPY' ? 0 : 2)} ${unit}`;

describeWithHledger('hledger', () => {
  test('accepts a history over all four families, and its balances are ours', async () => {
    const books = await tellHistory(await testLedger());
    await books.given(rate(), call('later', '2006-02-11', 7, 'ship'), issue('2006-04'));
    const journal = await exported(books);
    expect(hledger(journal, 'check')).toMatchObject({ status: 0, stderr: '' });

    const accounts = await books.accounts();
    expect(new Set(accounts.map(({ family }) => family)).size).toBe(4);
    const held = accounts.filter(({ balance }) => Number(balance));
    expect(held.length).toBeGreaterThan(0);
    expect(balances(journal, 'liabilities:balances')).toEqual(
      Object.fromEntries(
        held.map((each) => [`liabilities:balances:dp-1:${each.account}`, negated(each.balance!, each.unit)]),
      ),
    );
    const charges = Object.entries(await books.charges()).map(([key, amount]) => [...key.split(' '), amount]);
    const currencyOf = (name: string) => accounts.find(({ account }) => account === name)!.currency;
    for (const month of new Set(charges.map((charge) => charge[2]))) {
      const ours = charges
        .filter((charge) => charge[2] === month)
        .map(([account, kind, , amount]) => [
          `revenues:charges:dp-1:${account}:${kind}`,
          negated(amount, currencyOf(account)),
        ]);
      expect(balances(journal, 'revenues:charges', '-p', month)).toEqual(Object.fromEntries(ours));
    }
    expect(journal).toMatch(
      /corrected after reversal undo {2}; account:ship, event:\d+, id:call-1, corrects:5, cause:reversal/,
    );

    const withoutOne = journal.replace(/^.*id:later\n( {4}.*\n)+/m, '');
    expect(hledger(withoutOne, 'check')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/balance assertion/i),
    });
  });

  test('finds what invoices make receivable, the same from PostgreSQL', async () => {
    const postgres = await startPostgres();
    try {
      const history = [...everyFamily(), rate(), issue('2006-07')];
      const now = () => Date.UTC(2007, 0, 11);
      const both = [await testLedger({ now }), await testLedger({ now, db: await postgres.createDatabase() })];
      for (const books of both) await books.given(history);
      const journal = await exported(both[0]);
      expect(await exported(both[1])).toBe(journal);
      const reportsOf = async ({ ledger }: TestLedger) => [
        await monthEndReport(ledger, { month: '2006-07' }),
        await distributorFigures(ledger),
        await overviewOf(ledger, { before: Date.UTC(2010, 0) }),
        await skippedMonths(await ledger.current(), 'dp-1', '2006-12'),
      ];
      expect(await reportsOf(both[1])).toEqual(await reportsOf(both[0]));
      await both[1].close();
      expect(balances(journal, 'assets', 'liabilities:tax', 'vat-included')).toEqual({
        'assets:receivable:dp-1': '29502 JPY, 12001.50 RUB, 338.25 USD',
        'assets:settled:dp-1': '2700.00 RUB',
        'assets:uninvoiced:dp-1': '4000 JPY',
        'liabilities:tax': '-2682 JPY, -1666.67 RUB, -60.38 USD',
        'revenues:vat-included': '1666.67 RUB, 29.63 USD',
      });
    } finally {
      await postgres.close();
    }
  });

  test('takes any name and any reason as text', async () => {
    const books = await testLedger();
    const names = ['a:b', 'a%3Ab', 'two  spaces; (x)', 'Судно 船'];
    await books.given(
      distributor(),
      names.flatMap((name) => prepaid(name)),
    );
    await books.given(
      call('date:x, [2006-13-45]', '2006-07-02', 1, names[2]),
      command('adjust-balance', '2006-07-03', { account: names[0], amount: '5', reason: 'a ; date:no | b\u2028c' }),
    );
    await books.given(reverse('date:x, [2006-13-45]', '2006-07-04', names[2]));
    expect(Object.values(balances(await exported(books), 'liabilities:balances')).sort()).toEqual([
      '-1000.00 USD',
      '-1000.00 USD',
      '-1000.00 USD',
      '-1005.00 USD',
    ]);
  });
});
