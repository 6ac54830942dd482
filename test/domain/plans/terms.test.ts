import { poolPlan } from '../../../domain/families/pool/plan';
import { voucherPlan } from '../../../domain/families/voucher/plan';
import { shippedPlan } from '../../support/shipped-plan';

test.each([
  ['bgan-geo', '35', '0', 1],
  ['bgan-12m', '63', '28', 12],
  ['bgan-3m', '95.2', '95.2', 3],
  ['bgan-6m', '392', '392', 6],
])('%s costs %s a month, includes %s and binds for %d months', (plan, subscription, allowance, termMonths) => {
  const common = { currency: 'USD', activationFee: '42', options: { 'static-ip': '51.33' }, daysInYear: 365 };
  expect(shippedPlan(plan)).toMatchObject({ ...common, subscription, allowance, termMonths });
  expect(shippedPlan(plan).vatIncluded).toBeUndefined();
});

const vouchersOf = (plan: string) =>
  Object.entries<any>(shippedPlan(plan).vouchers).map(([name, terms]) => [
    name,
    Number(terms.units),
    terms.months,
    terms.days,
    terms.price,
    terms.lotMonths ?? shippedPlan(plan).lotMonths,
  ]);

test('the BGAN packs', () => {
  expect(vouchersOf('bgan-units')).toEqual([
    ['bgan-0', 0, 0, 30, '44.1', undefined],
    ['bgan-50', 50, 0, 90, '132.3', undefined],
    ['bgan-500', 500, 0, 180, '410.13', undefined],
    ['bgan-1000', 1000, 0, 365, '815.85', undefined],
    ['bgan-2500', 2500, 0, 365, '1984.5', undefined],
    ['bgan-5000', 5000, 0, 365, '3969', undefined],
  ]);
  expect(shippedPlan('bgan-units')).toMatchObject({
    currency: 'USD',
    vatIncluded: '20',
    payableIn: 'RUB',
    options: { 'static-ip': '52.2' },
  });
});

test('the Iridium vouchers', () => {
  expect(vouchersOf('iridium-global')).toEqual([
    ['iridium-30d', 0, 0, 30, '3100', 36],
    ['iridium-50', 50 * 60, 0, 0, undefined, 36],
    ['iridium-150', 150 * 60, 0, 60, undefined, 36],
    ['iridium-250', 250 * 60, 6, 0, undefined, 36],
    ['iridium-600', 600 * 60, 12, 0, undefined, 36],
    ['iridium-5000', 5000 * 60, 24, 0, undefined, 48],
  ]);
  expect(vouchersOf('iridium-russia')).toEqual([
    ['iridium-russia-250', 250 * 60, 6, 0, undefined, 36],
    ['iridium-russia-600', 600 * 60, 12, 0, undefined, 36],
    ['iridium-russia-5000', 5000 * 60, 24, 0, undefined, 48],
  ]);
});

test.each(['iridium-global', 'iridium-russia'])('the limits of %s', (plan) => {
  expect(shippedPlan(plan)).toMatchObject({
    currency: 'RUB',
    vatIncluded: '20',
    activationFee: '0',
    graceDays: 90,
    maxValidityMonths: 24,
    maxVouchersPerLoad: 99,
    maxUnits: '999999',
    fullFirstLoad: true,
    msisdn: { prefix: '+7954', digits: 7 },
  });
});

describe('data-pack', () => {
  const plan = shippedPlan('data-pack');

  test.each([
    ['softbank-10gb', 'softbank', 10, '4000'],
    ['softbank-1tb', 'softbank', 1024, '150000'],
    ['softbank-10tb', 'softbank', 10_240, '900000'],
    ['docomo-10gb', 'docomo', 10, '38500'],
    ['docomo-1tb', 'docomo', 1024, '1250000'],
    ['kddi-10gb', 'kddi', 10, '11000'],
    ['kddi-1tb', 'kddi', 1024, '350000'],
  ])('%s on %s is %d GB for %s yen, monthly or once', (pack, network, gigabytes, fee) => {
    const terms = { network, bytes: gigabytes * 2 ** 30, fee };
    expect([plan.packs[pack], plan.additionalPacks[pack]]).toEqual([terms, terms]);
  });

  test('the annual contract and the excess rates', () => {
    expect(plan.packs['softbank-10tb-annual']).toEqual({
      ...plan.packs['softbank-10tb'],
      termMonths: 12,
      simRights: 10_000,
    });
    expect(plan.excess).toEqual({ per: 2 ** 20, rates: { softbank: '6', docomo: '58', kddi: '17' } });
  });

  test.each([
    ['packs.x.network', { packs: { x: { network: 'rakuten', bytes: 1, fee: 1 } } }],
    ['excess.rates.kddi', { excess: { per: 1, rates: { softbank: 1, docomo: 1 } } }],
    ['rating.dataBy', { rating: { ...plan.rating, dataBy: 'region' } }],
    ['rating.sms', { rating: { ...plan.rating, sms: { minimum: 1, step: 1, per: 1, rates: { any: 3 } } } }],
  ])('a pool is refused for a wrong %s', (path, change) => {
    expect(poolPlan.safeParse({ ...plan, ...change }).error?.issues.map((issue) => issue.path.join('.'))).toEqual([
      path,
    ]);
  });
});

test('a voucher that brings nothing is refused', () => {
  const { error } = voucherPlan.safeParse({ ...shippedPlan('bgan-units'), vouchers: { empty: { price: 1 } } });
  expect(error?.issues).toMatchObject([{ path: ['vouchers', 'empty'], message: 'must bring units, months or days' }]);
});
