import type { Usage } from '../../../domain/commands/usage';
import { destinationsOf } from '../../../domain/destinations';
import { decimal } from '../../../domain/money';
import { type Rating, rateUsage } from '../../../domain/rating';
import { shippedPlan } from '../../support/shipped-plan';

const MB = 1_048_576;

/** A row is a service, or `service:row`. Five MB is the least whole number of MB that is a whole number of steps. */
function usageFor(row: string): Usage {
  const [service, which] = row.split(':') as any;
  if (service === 'sms') return { service };
  if (service === 'data') return { service, bytes: 5 * MB, region: which };
  return { service, seconds: 60, [service === 'streaming' ? 'tier' : 'destination']: which };
}

/** What a minute, message or MB costs: inside the allowance, and beyond it. */
function prices(plan: string, row: string) {
  const { cost, rate, runOnRate } = rateUsage(shippedPlan(plan), usageFor(row)) as Rating;
  const inside = decimal(cost).div(row.startsWith('data') ? 5 : 1);
  return [inside.toNumber(), Number(runOnRate ?? rate)];
}

const ALLOWANCE_PLANS = ['bgan-geo', 'bgan-12m', 'bgan-3m', 'bgan-6m'];

test.each([
  ['data:home', [3.5, 5.6, 4.48, 3.92], [3.5, 5.6, 4.69, 4.06]],
  ['data:away', [6.3, 5.6, 4.48, 3.92], [6.3, 5.6, 4.69, 4.06]],
  ['voice:fixed', [0.7, 0.7, 0.56, 0.49], [0.7, 0.7, 0.62, 0.55]],
  ['voice:cellular', [0.91, 0.91, 0.73, 0.64], [0.91, 0.91, 0.8, 0.7]],
  ['voice:voicemail', [0.56, 0.56, 0.45, 0.39], [0.56, 0.56, 0.49, 0.43]],
  ['voice:bgan', [0.53, 0.53, 0.42, 0.38], [0.53, 0.53, 0.46, 0.41]],
  ['sms', [0.35, 0.35, 0.28, 0.25], [0.35, 0.35, 0.31, 0.27]],
])('%s on the allowance plans is %j inside and %j beyond', (row, inside, runOn) => {
  expect(ALLOWANCE_PLANS.map((plan) => prices(plan, row))).toEqual(inside.map((price, at) => [price, runOn[at]]));
});

test.each([
  ['voice:inmarsat-b', 2.38, 6.9],
  ['voice:inmarsat-m', 2.03, 6.9],
  ['voice:inmarsat-gan', 1.75, 6.9],
  ['voice:inmarsat-fleet', 1.75, 2.5],
  ['voice:inmarsat-aero', 3.43, 4.9],
  ['voice:iridium', 7.7, 11],
  ['voice:globalstar', 5.6, 8],
  ['voice:thuraya', 3.5, 5],
  ['voice:other-satellite', 4.83, 6.9],
  ['isdn:fixed', 4.9, 7],
  ['isdn:cellular', 4.9, 7],
  ['isdn:bgan', 4.9, 7],
  ['isdn:inmarsat-b', 11.2, 16],
  ['isdn:inmarsat-m', 11.2, 16],
  ['isdn:inmarsat-gan', 11.2, 16],
  ['isdn:inmarsat-fleet', 11.2, 16],
  ['isdn:inmarsat-aero', 11.2, 16],
  ['isdn:iridium', 11.2, 16],
  ['isdn:globalstar', 11.2, 16],
  ['isdn:thuraya', 11.2, 16],
  ['isdn:other-satellite', 11.2, 16],
  ['streaming:32', 2.52, 3.6],
  ['streaming:64', 4.83, 6.9],
  ['streaming:128', 8.4, 12],
  ['streaming:176', 11.9, 17],
  ['streaming:256', 14.49, 20.7],
  ['streaming:x-stream', 20.3, 29],
  ['streaming:half-hdr', 19.6, 28],
  ['streaming:hdr', 26.6, 38],
  ['streaming:half-hdr-64', 14.49, 20.7],
  ['streaming:hdr-64', 22.4, 32],
])('%s is USD %d on every allowance plan, and %d BGAN units', (row, price, units) => {
  for (const plan of ALLOWANCE_PLANS) expect(prices(plan, row)).toEqual([price, price]);
  expect(prices('bgan-units', row)).toEqual([units, units]);
});

describe.each([
  [
    ['bgan-units'],
    { data: 9.1, sms: 0.5, 'voice:fixed': 1, 'voice:cellular': 1.2, 'voice:voicemail': 1, 'voice:bgan': 0.76 },
  ],
  [
    ['bgan-prepay-12m', 'bgan-prepay-4m'],
    { data: 7.15, sms: 0.38, 'voice:fixed': 1.05, 'voice:cellular': 1.05, 'voice:voicemail': 0.75, 'voice:bgan': 0.75 },
  ],
  [
    ['iridium-global', 'iridium-russia'],
    {
      sms: 20,
      'voice:fixed': 60,
      'voice:cellular': 60,
      'voice:voicemail': 30,
      'voice:iridium': 30,
      'voice:bgan': 540,
      'voice:thuraya': 540,
      'voice:other-satellite': 540,
    },
  ],
])('on %j', (plans, rates) => {
  test.each(Object.entries(rates))('%s is %d', (row, price) => {
    for (const plan of plans) expect(prices(plan, row)).toEqual([price, price]);
  });
});

describe.each([...ALLOWANCE_PLANS, 'bgan-units'])('%s', (plan) => {
  const billed = (usage: Usage) => (rateUsage(shippedPlan(plan), usage) as Rating).billed;

  test.each([
    ['voice:fixed', 'seconds', 30, 15],
    ['isdn:fixed', 'seconds', 30, 15],
    ['streaming:64', 'seconds', 30, 5],
    ['data', 'bytes', 102_400, 20_480],
  ])('bills %s in %s from %d by %d', (row, field, minimum, step) => {
    const at = (quantity: number, part?: number) => billed({ ...usageFor(row), [field]: quantity, part });
    expect([at(0), at(1), at(minimum), at(minimum + 1)]).toEqual([0, minimum, minimum, minimum + step]);
    expect(at(1, 2)).toBe(plan === 'bgan-units' ? step : minimum);
  });
});

test.each(['iridium-global', 'iridium-russia'])('%s bills calls by 20 seconds', (plan) => {
  const ratings = [6, 19, 33].map((seconds) => rateUsage(shippedPlan(plan), { ...usageFor('voice:fixed'), seconds }));
  expect(ratings).toMatchObject([{ cost: '20' }, { cost: '20' }, { cost: '40' }]);
});

test.each([...ALLOWANCE_PLANS, 'bgan-units', 'iridium-global', 'iridium-russia'])('what is free on %s', (plan) => {
  const free: Usage[] = [
    usageFor('voice:prepaid-platform'),
    usageFor('voice:voicemail-forward'),
    { service: 'voice', seconds: 60, direction: 'in' },
    { service: 'isdn', seconds: 60, direction: 'in' },
    { service: 'sms', direction: 'in' },
  ];
  for (const usage of free) expect(rateUsage(shippedPlan(plan), usage)).toMatchObject({ cost: '0' });
});

test.each([
  ['iridium-global', 'data'],
  ['iridium-russia', 'streaming:64'],
  ['bgan-units', 'isdn:voicemail'],
  ['data-pack', 'voice:fixed'],
  ['data-pack', 'data'],
])('%s has no rate for %s', (plan, row) => {
  expect(rateUsage(shippedPlan(plan), usageFor(row))).toMatchObject({ code: 'no-rate' });
});

test.each([
  ['bgan-3m', '+870761234567', { cost: '1.75' }],
  ['bgan-units', '+870761234567', { code: 'ambiguous-destination' }],
  ['iridium-global', '+12125550123', { cost: '60' }],
  ['bgan-3m', '+12125550123', { code: 'ambiguous-destination', message: expect.stringContaining('+12125550123') }],
  ['iridium-global', '+79541234567', { cost: '30' }],
  ['iridium-global', '0123', { code: 'unknown-destination' }],
])('on %s, a minute dialled to %s', (plan, dialled, expected) => {
  const usage: Usage = { service: 'voice', seconds: 60, dialled };
  expect(rateUsage(shippedPlan(plan), usage, destinationsOf(dialled))).toMatchObject(expected);
});

test.each([
  ['bgan-50', 50, 5.5],
  ['bgan-500', 500, 55],
  ['bgan-1000', 1000, 110],
  ['bgan-2500', 2500, 274],
  ['bgan-5000', 5000, 549],
])('%s gives %d fixed minutes, or about %d MB', (voucher, minutes, megabytes) => {
  const units = Number(shippedPlan('bgan-units').vouchers[voucher].units);
  expect(units / prices('bgan-units', 'voice:fixed')[0]).toBe(minutes);
  // The published figures are rounded up for the small packs and down for the large.
  expect(Math.abs(units / prices('bgan-units', 'data')[0] - megabytes)).toBeLessThan(megabytes * 0.003);
});
