import { listAccounts } from '../../../../services/core/reports/accounts';
import { listCharges } from '../../../../services/core/reports/charges';
import { type When, historyOf } from '../../../../services/core/reports/history';
import { all, command, opening, testLedger } from '../../../support/ledger';
import { call } from './history';
import { keptHistory } from './kept';

const copy = keptHistory();

/** A call of 10 minutes in February, a close in June, and in August a late call of 20 minutes and then a reversal. */
async function story() {
  let today = '2006-03-01';
  const books = await testLedger({ now: () => Date.parse(today) });
  const ship = { account: 'ship' };
  await books.given(
    opening({ ship: 'bgan-prepay-4m' }),
    command('activate', '2006-02-01', { ...ship, initialBalance: '500' }),
    call('ship', 'a', '2006-02-10', 600, { destination: 'voicemail' }),
  );
  today = '2006-06-03';
  await books.given(command('close-period', '2006-06-02'));
  today = '2006-08-02';
  await books.given(call('ship', 'b', '2006-03-10', 1200, { destination: 'voicemail' }));
  today = '2006-08-20';
  await books.given(command('reverse-usage', '2006-08-19', { ...ship, usage: 'a', reason: 'a test' }));
  return books.ledger;
}

const FEE = '2006-02 activation-fee 45.00';

test.each<[string | undefined, string | undefined, string | undefined, string[], number]>([
  [undefined, '2006-02-01', undefined, [], 0],
  ['2006-01-01', undefined, undefined, [], 0],
  [undefined, '2006-03-01', '492.50', [FEE, '2006-02 usage 7.50'], 3],
  [undefined, '2006-07-01', '300.00', [FEE, '2006-02 usage 7.50', '2006-05 shortfall 192.50'], 4],
  [
    undefined,
    '2006-08-10',
    '300.00',
    [FEE, '2006-02 usage 7.50', '2006-03 usage 15.00', '2006-05 shortfall 177.50'],
    6,
  ],
  ['2006-04-01', '2006-08-10', '477.50', [FEE, '2006-02 usage 7.50', '2006-03 usage 15.00'], 4],
  ['2006-04-01', undefined, '485.00', [FEE, '2006-03 usage 15.00'], 5],
  ['2006-06-01', '2006-03-01', '300.00', [FEE, '2006-02 usage 7.50', '2006-05 shortfall 192.50'], 3],
  [
    '2006-10-01',
    undefined,
    '100.00',
    [FEE, '2006-03 usage 15.00', '2006-05 shortfall 185.00', '2006-09 shortfall 200.00'],
    8,
  ],
])('as of %s and known at %s, the balance is %s', async (asOf, knownAt, balance, charges, events) => {
  const ledger = await story();
  const when: When = { asOf: asOf ? Date.parse(asOf) : undefined, knownAt: knownAt ? Date.parse(knownAt) : undefined };
  const end = await ledger.log.lastPosition();
  expect((await all(listAccounts(ledger, when)))[0]?.balance).toBe(balance);
  expect((await all(listCharges(ledger, when))).map(({ month, kind, amount }) => `${month} ${kind} ${amount}`)).toEqual(
    charges,
  );
  expect(await all(historyOf(ledger, 'ship', when))).toHaveLength(events);
  expect(await ledger.log.lastPosition()).toBe(end);
});

test.each([
  {},
  { account: 'camp' },
  { kind: 'usage', month: '2006-03' },
  { distributor: 'dp-1', kind: 'excess' },
] as const)("charges known now are today's, with the filter %j", async (filter) => {
  const { ledger } = await testLedger({ db: copy() });
  const today = await all(listCharges(ledger, filter));
  expect(today.length).toBeGreaterThan(0);
  expect(await all(listCharges(ledger, { ...filter, knownAt: Date.now() }))).toEqual(today);
});
