import { splitRecord } from '../../../domain/families/allowance/split';
import { decimal } from '../../../domain/money';
import { data, story } from '../../support/story';

const [activate, deactivate, close] = ['activate', 'deactivate', 'close-period'].map((type) => ({ type }));
const moveTo = (plan: string) => ({ type: 'change-plan', plan });

test.each([
  ['fits exactly', { billed: 30, rate: '0.73', runOnRate: '0.8', cost: '0.37' }, '0.37', ['0.37', '0']],
  ['is a cent over', { billed: 30, rate: '0.73', runOnRate: '0.8', cost: '0.37' }, '0.36', ['0.36', '0.01']],
  ['finds nothing left', { billed: 45, rate: '0.56', runOnRate: '0.62', cost: '0.42' }, '0', ['0', '0.47']],
  ['has one price', { billed: 60, rate: '7.7', cost: '7.7' }, '5', ['5', '2.7']],
  [
    'comes to half a cent by way of a third',
    { billed: 45, rate: '0.56', runOnRate: '0.62', cost: '0.42' },
    '0.28',
    ['0.28', '0.16'],
  ],
])('a record that %s', (_, rating, left, expected) => {
  const { used, billed } = splitRecord({ ...rating, per: 60 }, decimal(left));
  expect([used.toFixed(), billed.toFixed()]).toEqual(expected);
});

test('pro-rates the first month, loses what is unused, and charges while suspended', async () => {
  const sim = await story('bgan-12m');
  await sim.send('2024-02-20', activate, { type: 'suspend' });
  expect(await sim.view()).toMatchObject({ status: 'suspended', allowanceLeft: '9.66', termEnd: '2025-02-19' });
  expect(await sim.charges()).toEqual({ 'activation-fee 2024-02': '42' });
  await sim.send('2024-04-01T00:00:00Z', close);
  expect(await sim.view()).toMatchObject({ allowanceLeft: '28.00' });
  expect(await sim.charges()).toMatchObject({ 'subscription 2024-02': '21.72', 'subscription 2024-03': '63' });
});

test('a month cut short is rated again, also for records that come or go afterwards', async () => {
  const sim = await story('bgan-3m');
  await sim.send('2024-04-16', activate);
  await sim.send('2024-04-17', { ...data(5), id: 'first' });
  await sim.send('2024-04-18', deactivate);
  const fees = { 'activation-fee 2024-04': '42', 'subscription 2024-04': '9.52', 'termination-fee 2024-04': '275.43' };
  expect(await sim.charges()).toEqual({ ...fees, 'usage 2024-04': '13.48' });
  expect(await sim.view('2024-04-17T13:00:00Z')).toMatchObject({ allowanceLeft: '25.20' });
  expect(await sim.view()).toMatchObject({ allowanceLeft: null, termEnd: null });

  await sim.send('2024-04-16T13:00:00Z', { type: 'rate-usage', service: 'sms', messages: 34 });
  expect(await sim.charges()).toEqual({ ...fees, 'usage 2024-04': '23.45' });
  await sim.send('2024-04-19', { type: 'reverse-usage', usage: 'first', reason: 'test traffic' });
  expect(await sim.charges()).toEqual(fees);
});

test('usage outside any segment is uncovered, at run-on rates', async () => {
  const sim = await story('bgan-3m');
  await sim.send('2024-04-16', activate);
  await sim.send('2024-04-16T11:59:59Z', data(5));
  await sim.send('2024-04-18', deactivate, data(5));
  expect(await sim.view()).toMatchObject({ uncovered: '46.90' });
  expect(await sim.charges()).not.toHaveProperty(['usage 2024-04']);
});

test('an upgrade is free, gives the day to the new plan and starts its term', async () => {
  const sim = await story('bgan-12m');
  await sim.send('2024-04-01', activate, { type: 'add-option', option: 'static-ip' }, data(5));
  await sim.send('2024-04-16', moveTo('bgan-6m'), data(5));
  expect(await sim.view()).toMatchObject({ plan: 'bgan-6m', allowanceLeft: '176.40', termEnd: '2024-10-15' });
  await sim.send('2024-05-01', close);
  expect(await sim.charges()).toEqual({
    'activation-fee 2024-04': '42',
    'usage 2024-04': '14',
    'subscription 2024-04': '227.5',
    'option 2024-04': '51.33',
    'option 2024-05': '51.33',
  });
});

test('a downgrade on the 1st leaves a segment of no days, and pays for the rest of the term', async () => {
  const sim = await story('bgan-3m');
  await sim.send('2024-04-01', activate);
  await sim.send('2024-06-01T01:00:00Z', data(5));
  await sim.send('2024-06-01', moveTo('bgan-geo'));
  expect(await sim.charges()).toEqual({
    'activation-fee 2024-04': '42',
    'subscription 2024-04': '95.2',
    'subscription 2024-05': '95.2',
    'usage 2024-06': '23.45',
    'termination-fee 2024-06': '93.9',
  });
});

test.each([
  ['2022-11-28', '2.07'],
  ['2022-11-29', undefined],
  ['2023-06-01', undefined],
])('leaving on %s a term that ends on 29 November 2022 costs %s', async (day, fee) => {
  const sim = await story('bgan-12m');
  await sim.send('2021-11-30', activate);
  await sim.send(day, deactivate);
  expect((await sim.charges())[`termination-fee ${day.slice(0, 7)}`]).toBe(fee);
});

test('an idle account changes plan for nothing', async () => {
  const sim = await story('bgan-6m');
  await sim.send('2024-01-01', moveTo('bgan-geo'));
  expect(await sim.view()).toMatchObject({ plan: 'bgan-geo', status: 'idle', termEnd: null });
  expect(await sim.charges()).toEqual({});
});

test.each([
  ['wrong-status', activate],
  ['wrong-status', moveTo('bgan-3m')],
  ['wrong-status', { type: 'remove-option', option: 'static-ip' }],
  ['unknown-plan', moveTo('bgan-9m')],
  ['not-on-plan', moveTo('bgan-units')],
  ['not-on-plan', { type: 'adjust-balance', amount: '5', reason: 'goodwill' }],
])('an active account refuses with %s: %j', async (code, command) => {
  const sim = await story('bgan-3m');
  await sim.send('2024-01-01', activate);
  expect(await sim.attempt('2024-01-02', command)).toBe(code);
});
