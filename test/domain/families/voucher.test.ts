import { call, story } from '../../support/story';

const priced = (voucher: string, count = 1) => ({ voucher, count, price: '1000' });
const load = (...vouchers: object[]) => ({ type: 'load-voucher', vouchers });
const paidFor = (...names: string[]) => ({ ...load(...names.map((voucher) => ({ voucher }))), paymentRef: 'bank-1' });
const iridium = () => story('iridium-global', { msisdn: '+79541234567' });
const minutes = (count: number) => call(count * 60);

describe('Iridium', () => {
  test.each([undefined, '+79161234567', '+7954123456', '+795412345678'])('refuses the number %s', async (msisdn) => {
    await expect(story('iridium-global', { msisdn })).rejects.toThrow('invalid-msisdn');
  });

  test.each([
    ['invalid-first-load', load({ voucher: 'iridium-30d' })],
    ['invalid-first-load', load(priced('iridium-50'))],
    ['price-required', load({ voucher: 'iridium-600' })],
    ['voucher-not-allowed', load(priced('iridium-russia-600'))],
    ['voucher-not-allowed', load(priced('constructor'))],
    ['too-many-vouchers', load(priced('iridium-150', 50), priced('iridium-30d', 50))],
    ['balance-limit', load(priced('iridium-5000', 4))],
    ['wrong-status', { type: 'adjust-balance', amount: '5', reason: 'goodwill' }],
    ['wrong-status', { type: 'restore-number', fee: '1' }],
    ['not-on-plan', { type: 'activate', initialBalance: '5' }],
    ['not-on-plan', { type: 'add-option', option: 'static-ip' }],
    ['not-on-plan', { type: 'change-plan', plan: 'iridium-russia' }],
    ['not-on-plan', { type: 'convert-account', plan: 'iridium-global', vouchers: [priced('iridium-600')] }],
  ])('a new account refuses with %s: %j', async (code, command) => {
    expect(await (await iridium()).attempt('2020-01-01', command)).toBe(code);
  });

  test('takes 99 vouchers, and exactly 999,999 units', async () => {
    const sim = await iridium();
    await sim.send('2020-01-01', load(priced('iridium-5000', 3), priced('iridium-30d', 96)));
    await sim.send('2020-01-02', { type: 'adjust-balance', amount: '99999', reason: 'moved in' });
    expect(await sim.attempt('2020-01-02', { type: 'adjust-balance', amount: '0.01', reason: 'more' })).toBe(
      'balance-limit',
    );
    expect(await sim.view()).toMatchObject({ balance: '999999.00', validThrough: '2022-01-01' });
  });

  test('adds months before days, from the last valid day, and answers the balance enquiry', async () => {
    const sim = await iridium();
    await sim.send('2023-08-31', load({ voucher: 'iridium-30d' }, priced('iridium-250')));
    expect(await sim.view()).toMatchObject({ validThrough: '2024-03-30' });
    await sim.send('2024-03-30', call(33), load(priced('iridium-150')));
    expect(await sim.view()).toMatchObject({ validThrough: '2024-05-29', minutesLeft: 399, daysLeft: 60 });
    expect(await sim.charges()).toEqual({ 'voucher 2023-08': '4100', 'voucher 2024-03': '1000' });
  });

  test('drains the oldest lot first, and ages each by its own limit', async () => {
    const sim = await iridium();
    await sim.send('2016-02-29', load(priced('iridium-150'), priced('iridium-5000'), priced('iridium-50')));
    await sim.send('2017-01-01', minutes(200));
    for (const day of ['2018-01-01', '2019-02-01']) await sim.send(day, load({ voucher: 'iridium-30d', count: 24 }));
    expect((await sim.view('2019-02-27T23:59:59.999Z')).lots).toMatchObject([
      { voucher: 'iridium-5000', left: '297000.00', expiresOn: '2020-02-29' },
      { voucher: 'iridium-50', left: '3000.00', expiresOn: '2019-02-28' },
    ]);
    expect(await sim.view('2019-02-28T00:00:00Z')).toMatchObject({ balance: '297000.00', writtenOff: '3000.00' });
    expect(await sim.view('2020-02-29T00:00:00Z')).toMatchObject({ balance: '0.00', status: 'active', lots: [] });
  });

  test('a late record lessens what was forfeited, and its reversal restores that', async () => {
    const sim = await iridium();
    await sim.send('2020-01-01', load(priced('iridium-150')));
    await sim.send('2020-03-02', { type: 'close-period' });
    await sim.send('2020-03-01T23:59:59Z', { ...minutes(151), id: 'late' });
    expect(await sim.view()).toMatchObject({ status: 'grace', writtenOff: '0.00', uncovered: '60.00' });
    await sim.send('2020-03-03', { type: 'reverse-usage', usage: 'late', reason: 'not ours' });
    expect(await sim.view()).toMatchObject({ writtenOff: '9000.00', uncovered: '0.00', graceThrough: '2020-05-30' });
  });

  test('a load in grace starts afresh, and does not pay for what was uncovered', async () => {
    const sim = await iridium();
    await sim.send('2020-01-01', { type: 'activate' }, minutes(1));
    expect(await sim.view()).toMatchObject({ status: 'grace', graceThrough: '2020-03-31', minutesLeft: null });
    expect(await sim.attempt('2020-03-31', load({ voucher: 'iridium-30d' }))).toBe('invalid-first-load');
    await sim.send('2020-03-31', load(priced('iridium-150')));
    expect(await sim.view()).toMatchObject({
      balance: '9000.00',
      uncovered: '60.00',
      validThrough: '2020-05-30',
      graceThrough: null,
    });
  });

  test('restores a number lost at the end of grace, but not after deactivate', async () => {
    const sim = await iridium();
    await sim.send('2020-01-01', { type: 'activate' }, { type: 'attach-sim', sim: '8988169000000000001' });
    expect(await sim.attempt('2020-04-01T00:00:00Z', load(priced('iridium-150')))).toBe('wrong-status');
    await sim.send('2020-05-01', { type: 'restore-number', fee: '500' });
    expect(await sim.view()).toMatchObject({ status: 'grace', graceThrough: '2020-07-30', sims: 0 });
    await sim.send('2020-05-02', { type: 'deactivate' });
    expect(await sim.attempt('2020-05-03', { type: 'restore-number', fee: '500' })).toBe('wrong-status');
    expect(await sim.charges()).toEqual({ 'restoration-fee 2020-05': '500' });
  });

  test('conversion forfeits units and validity', async () => {
    const sim = await iridium();
    await sim.send('2020-01-01', load(priced('iridium-5000', 3)));
    await sim.send('2020-02-01', {
      type: 'convert-account',
      plan: 'iridium-russia',
      vouchers: [priced('iridium-russia-5000')],
    });
    expect(await sim.view()).toMatchObject({
      plan: 'iridium-russia',
      balance: '300000.00',
      writtenOff: '900000.00',
      validThrough: '2022-02-01',
    });
    expect(await sim.attempt('2020-02-02', load({ voucher: 'iridium-30d' }))).toBe('voucher-not-allowed');
  });

  test('reserves the longest call to a destination, and none while suspended or in grace', async () => {
    const sim = await iridium();
    const reserve = { ...call(86_400, 'thuraya'), type: 'reserve', reservation: 'r' };
    await sim.send('2020-01-01', load(priced('iridium-150')));
    expect(await sim.send('2020-01-02', reserve)).toMatchObject([{ granted: 1000 }]);
    await sim.send('2020-01-03', { type: 'suspend' });
    expect(await sim.attempt('2020-01-04', reserve)).toBe('barred');
    await sim.send('2020-03-02', { type: 'resume' });
    expect(
      await sim.attempt('2020-03-03', {
        type: 'reserve',
        reservation: 'in',
        service: 'voice',
        direction: 'in',
        seconds: 60,
      }),
    ).toBe('barred');
  });
});

describe('BGAN units', () => {
  test('credits units only once paid for', async () => {
    expect(await (await story('bgan-units')).attempt('2020-04-01', load({ voucher: 'bgan-50' }))).toBe(
      'payment-required',
    );
  });

  test('a pack never shortens validity, and the empty pack adds to it', async () => {
    const sim = await story('bgan-units');
    await sim.send('2021-01-01', paidFor('bgan-500', 'bgan-500'));
    await sim.send('2021-02-01', paidFor('bgan-50'));
    expect(await sim.view()).toMatchObject({ validThrough: '2021-06-30', balance: '1050.00' });
    await sim.send('2021-06-01', paidFor('bgan-0', 'bgan-50'));
    expect(await sim.view()).toMatchObject({ validThrough: '2021-09-29' });
    expect(await sim.view('2025-01-01')).toMatchObject({ status: 'grace', graceThrough: null, writtenOff: '1100.00' });
    expect(await sim.attempt('2025-01-01', { type: 'restore-number', fee: '1' })).toBe('not-on-plan');
  });

  test('adjustments are lots, take at most the balance, and are not invoiced', async () => {
    const sim = await story('bgan-units');
    const adjust = (amount: string) => ({ type: 'adjust-balance', amount, reason: 'dispute' });
    await sim.send('2021-01-01', paidFor('bgan-50'), adjust('10'), adjust('-55'));
    expect(await sim.view()).toMatchObject({ balance: '5.00', lots: [{ voucher: null, left: '5.00' }] });
    await sim.send('2021-01-02', adjust('-100'));
    expect(await sim.view()).toMatchObject({
      balance: '0.00',
      writtenOff: '0.00',
      uncovered: '0.00',
      status: 'active',
    });
    expect(await sim.charges()).toEqual({ 'voucher 2021-01': '132.3' });
  });

  test('a static address costs each month in which it was on, once, until deactivation', async () => {
    const sim = await story('bgan-units');
    const [on, off] = ['add-option', 'remove-option'].map((type) => ({ type, option: 'static-ip' }));
    await sim.send('2021-01-31', paidFor('bgan-50'), on, off, on);
    expect(await sim.attempt('2021-01-31', on)).toBe('wrong-status');
    expect(await sim.attempt('2021-01-31', { ...on, option: 'toString' })).toBe('unknown-option');
    await sim.send('2021-02-01', off);
    await sim.send('2021-04-10', on, { type: 'deactivate' });
    await sim.send('2021-08-01', { type: 'close-period' });
    expect(await sim.view()).toMatchObject({ status: 'deactivated', writtenOff: '50.00', options: [] });
    expect(await sim.charges()).toEqual({
      'voucher 2021-01': '132.3',
      'option 2021-01': '52.2',
      'option 2021-02': '52.2',
      'option 2021-04': '52.2',
    });
  });
});
