import { statementOf } from '../../../../services/core/reports/statement';
import { all, command, testLedger } from '../../../support/ledger';
import { tellHistory } from '../audit/history';
import { call, distributor, prepaid, reverse } from '../invoices/support';

test('opens and closes at the balances of those instants, on every plan and over any span', async () => {
  const books = await tellHistory(await testLedger());
  const instants = ['2006-01-15', '2006-02-10T12:00:00Z', '2006-03-20', '2006-06-01', '2007-03-01'].map(Date.parse);
  const balanceAt = async (account: string, at: number) =>
    (await books.show(account, new Date(at).toISOString()))?.balance ?? null;
  for (const { account } of await books.accounts()) {
    for (const from of instants) {
      for (const to of instants.filter((at) => at >= from)) {
        const statement = (await statementOf(books.ledger, account, { from, to }))!;
        const movements = await all(statement.movements);
        expect([statement.opening, statement.closing]).toEqual([
          await balanceAt(account, from - 1),
          await balanceAt(account, to),
        ]);
        expect(movements.at(-1)?.balance ?? statement.opening).toBe(statement.closing);
        expect(movements).toHaveLength(statement.movementCount);
      }
    }
  }
  expect(await statementOf(books.ledger, 'nobody')).toBeUndefined();
});

test('lists late usage in its place and no reversed record, whatever is written meanwhile', async () => {
  const books = await testLedger();
  await books.given(distributor(), prepaid('a'), call('u1', '2006-07-04', 10), call('u2', '2006-07-06', 1));
  await books.given(command('adjust-balance', '2006-07-05', { id: 'gift', account: 'a', amount: 5, reason: 'outage' }));
  await books.given(call('late', '2006-07-03', 2), reverse('u1', '2006-07-07'));
  const statement = (await statementOf(books.ledger, 'a', { from: Date.parse('2006-07-02') }))!;
  expect(statement).toMatchObject({ changes: { usage: '-3.15', adjustment: '5.00' }, charged: '3.15' });

  await books.given(call('later', '2006-07-02', 2), reverse('u2', '2006-07-08'));
  await books.ledger.current();
  expect((await all(statement.movements)).map(({ id, change, balance }) => [id, change, balance])).toEqual([
    ['late', '-2.10', '997.90'],
    ['gift', '5.00', '1002.90'],
    ['u2', '-1.05', '1001.85'],
  ]);
});
