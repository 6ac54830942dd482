import { shippedPlan } from '../../support/shipped-plan';
import { data, story } from '../../support/story';

const close = { type: 'close-period' };
const { vouchers } = shippedPlan('iridium-global');
const iridium = () => story('iridium-global', { msisdn: '+79541234567' });

test("the operator's catalog prices a voucher, and a load's own price comes first", async () => {
  const sim = await iridium();
  await sim.publish('2020-01-01', {
    vouchers: { ...vouchers, 'iridium-600': { ...vouchers['iridium-600'], price: '52000' } },
  });
  await sim.send('2020-02-01', {
    type: 'load-voucher',
    vouchers: [{ voucher: 'iridium-600' }, { voucher: 'iridium-600', price: '1' }],
  });
  expect(await sim.charges()).toEqual({ 'voucher 2020-02': '52001' });
});

test('a lot keeps the age limit of its load, and a load outlives its voucher being withdrawn', async () => {
  const sim = await iridium();
  await sim.send('2020-02-01', { type: 'load-voucher', vouchers: [{ voucher: 'iridium-600', price: '1' }] });
  await sim.publish('2020-01-01', { vouchers: { 'iridium-30d': vouchers['iridium-30d'] } });
  await sim.publish('2020-03-01', { lotMonths: 1 });
  expect(await sim.view('2020-06-01')).toMatchObject({ balance: '36000.00', lots: [{ expiresOn: '2023-02-01' }] });
});

test('what a version drops is taken from an earlier one, never from one that takes effect later', async () => {
  const { rating } = shippedPlan('iridium-global');
  const sim = await iridium();
  await sim.send('2020-02-01', { type: 'load-voucher', vouchers: [{ voucher: 'iridium-600', price: '1' }] });
  await sim.send('2020-02-10', { type: 'rate-usage', service: 'sms' });
  const { balance } = await sim.view();
  await sim.publish('2021-01-01', {
    vouchers: { 'iridium-600': { ...vouchers['iridium-600'], units: '5000' } },
    rating: { ...rating, sms: { ...rating.sms, rates: { any: '999' } } },
  });
  await sim.publish('2020-01-01', {
    vouchers: { 'iridium-30d': vouchers['iridium-30d'] },
    rating: { ...rating, sms: undefined },
  });
  expect((await sim.view()).balance).toBe(balance);
});

test('a segment keeps the subscription and allowance of its start', async () => {
  const sim = await story('bgan-12m');
  await sim.send('2024-04-01', { type: 'activate' });
  await sim.publish('2024-04-10', { subscription: '70', allowance: '0' });
  for (const day of ['2024-04-20', '2024-05-20']) await sim.send(day, data(5));
  await sim.send('2024-06-01', close);
  expect(await sim.charges()).toEqual({
    'activation-fee 2024-04': '42',
    'subscription 2024-04': '63',
    'subscription 2024-05': '70',
    'usage 2024-05': '28',
  });
});

test("a pool's month keeps the excess rate of its start, also when the rate is corrected afterwards", async () => {
  const pool = await story('data-pack');
  const { excess } = shippedPlan('data-pack');
  for (const day of ['2024-04-20', '2024-05-20']) await pool.send(day, { ...data(1), network: 'kddi' });
  await pool.send('2024-06-01', close);
  await pool.publish('2024-04-10', { excess: { ...excess, rates: { ...excess.rates, kddi: '20' } } });
  expect(await pool.charges()).toEqual({ 'excess 2024-04': '17', 'excess 2024-05': '20' });
});
