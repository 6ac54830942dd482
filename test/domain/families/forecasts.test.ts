import { call, data, story } from '../../support/story';

test('units that will age first are not forecast to be forfeited too', async () => {
  const sim = await story('iridium-global', { msisdn: '+79541234567' });
  const load = (voucher: string) => ({ type: 'load-voucher', vouchers: [{ voucher, count: 2, price: '1' }] });
  await sim.send('2020-01-01', load('iridium-600'), call(36_060));
  await sim.send('2021-12-01', load('iridium-600'));
  expect(await sim.forecasts()).toEqual([
    { kind: 'units-expiry', at: '2023-01-01T00:00:00.000Z', amount: '35940', unit: 'units', subject: 'lot 2' },
    { kind: 'validity-end', at: '2023-12-02T00:00:00.000Z', amount: '72000', unit: 'units' },
  ]);
  await sim.send('2023-12-02', { type: 'close-period' });
  expect(await sim.forecasts()).toEqual([{ kind: 'grace-end', at: '2024-03-01T00:00:00.000Z' }]);
});

test('a pool heads for excess by its pace since the purchase', async () => {
  const pool = await story('data-pack');
  const use = (megabytes: number) => pool.send('2024-06-21T00:00:00+09:00', { ...data(megabytes), network: 'kddi' });
  await pool.send('2024-06-16', { type: 'buy-pack', pack: 'kddi-10gb', resource: 'meters' });
  await use(1700);
  expect(await pool.forecasts()).toEqual([]);
  await use(300);
  // 2,000 MB in 5 of 15 days make 6,000, of which 880 are over the 5,120.
  expect(await pool.forecasts()).toEqual([
    { kind: 'excess', at: '2024-06-30T15:00:00.000Z', amount: '0', projected: '14960', unit: 'JPY', subject: 'kddi' },
  ]);
});
