import { balanceSeries } from '../../../../services/core/reports/balances';
import { command, opening, testLedger } from '../../../support/ledger';

test("a pool's days are those of its plan's time zone, as its months are", async () => {
  const { ledger, given } = await testLedger();
  const used = (at: string, bytes: number) =>
    command('rate-usage', at, { account: 'pool', service: 'data', network: 'kddi', bytes });
  await given(opening({ pool: 'data-pack' }), used('2006-01-31T14:59:59Z', 1), used('2006-01-31T15:00:00Z', 20));
  const { points } = await balanceSeries(ledger, { account: 'pool', unit: 'JPY', hasBalance: false }, { points: 9 });
  expect(points.slice(1)).toMatchObject([
    { day: '2006-01-31', bytes: 1 },
    { day: '2006-02-01', bytes: 20 },
  ]);
});
