import { type Quote, quoteUsage } from '../../domain/quote';
import { shippedPlan } from '../support/shipped-plan';

const MB = 1_048_576;
const quote = (plan: string, usage: any, left?: string) => quoteUsage(shippedPlan(plan), usage, left) as Quote;

test('shows the step, the rate and the one rounding', () => {
  expect(quote('bgan-prepay-4m', { service: 'voice', destination: 'fixed', seconds: 95 }).working).toEqual([
    ['Quantity', '95 seconds → 105 seconds (rounded up to a step of 15)'],
    ['Rate', '1.05 USD per minute (fixed)'],
    ['Cost', '105 × 1.05 ÷ 60 = 1.8375 → 1.84 USD'],
  ]);
});

test('names the destination of a number, and the assumed figures that it rests on', () => {
  const found = quote('iridium-global', { service: 'voice', dialled: '+881631234567', seconds: 6 });
  expect(found).toMatchObject({ cost: '10.00', unit: 'units', assumed: [{ path: 'rating.voice.rates' }] });
  expect(found.working.slice(0, 2)).toEqual([
    ['Destination', '+881631234567 is iridium'],
    ['Quantity', '6 seconds → 20 seconds (the minimum)'],
  ]);
});

test('splits a record across the edge of an allowance', () => {
  const found = quote('bgan-3m', { service: 'data', bytes: 20 * MB }, '47.6');
  expect(found).toMatchObject({ cost: '89.60', runOnCost: '93.80', allowanceUsed: '47.60', invoiced: '43.97' });
  expect(found.working.at(-1)).toEqual(['Invoiced', '93.8 × (1 − 47.60 ÷ 89.6) → 43.97 USD']);
});

test("prices a pool's record as excess", () => {
  expect(quote('data-pack', { service: 'data', network: 'kddi', bytes: MB + 1 })).toMatchObject({
    cost: '0',
    excessCost: '34',
  });
});

test('says why a record is free', () => {
  expect(quote('bgan-3m', { service: 'sms', direction: 'in' }).working).toEqual([
    ['Cost', '0.00 USD: incoming calls and messages are free'],
  ]);
});

test('refuses what the plan has not', () => {
  expect(quote('iridium-global', { service: 'data', bytes: 1 })).toMatchObject({ code: 'no-rate' });
  expect(quote('bgan-units', { service: 'sms' }, '5')).toMatchObject({ code: 'not-on-plan' });
});
