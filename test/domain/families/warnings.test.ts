import { story } from '../../support/story';

const load = (...vouchers: object[]) => ({ type: 'load-voucher', vouchers });
const TWO_YEARS = { voucher: 'iridium-5000', price: 300000 };
const months = (count: number) => ({ voucher: 'iridium-30d', count });

async function warningsOf(plan: string, ...loads: [at: string, command: object][]) {
  const sim = await story(plan, { msisdn: '+79540000001' });
  const results = [];
  for (const [at, command] of loads) results.push(...(await sim.send(at, command)));
  return results.map(({ warnings }: any) => warnings);
}

test('time vouchers that the cap wastes say how much buys how few days', async () => {
  const warnings = await warningsOf(
    'iridium-global',
    ['2024-01-10', load(TWO_YEARS)],
    ['2024-01-10', load(months(12))],
    ['2024-01-20', load(months(1))],
    ['2024-06-20', load(months(1))],
  );
  const capped = (message: string) => [{ code: 'validity-capped', message }];
  expect(warnings).toEqual([
    undefined,
    capped('37,200.00 RUB for 12 × iridium-30d buys no day: validity cannot go beyond 2026-01-10'),
    capped('3,100.00 RUB for 1 × iridium-30d buys only 10 days: validity cannot go beyond 2026-01-20'),
    undefined,
  ]);
});

test('the days that come with units in the same load are not put down to the time vouchers', async () => {
  const [together, units] = await warningsOf(
    'iridium-global',
    ['2024-01-10', load(TWO_YEARS, months(2))],
    ['2024-01-11', load(TWO_YEARS)],
  );
  expect(together).toMatchObject([
    { message: expect.stringContaining('6,200.00 RUB for 2 × iridium-30d buys no day') },
  ]);
  expect(units).toBeUndefined();
});

test("a price warns only if it differs from the catalog's", async () => {
  const paid = (price: string) => ({ ...load({ voucher: 'bgan-50', price }), paymentRef: `for ${price}` });
  expect(await warningsOf('bgan-units', ['2024-01-10', paid('132.3')], ['2024-01-11', paid('13.23')])).toEqual([
    undefined,
    [
      {
        code: 'price-override',
        message: 'bgan-50 is charged at 13.23 USD, and plan "bgan-units" prices it at 132.30 USD',
      },
    ],
  ]);
});
