import { command, opening, testLedger } from '../../support/ledger';

const account = 'sim';
const on = (type: string, at: string, fields: object = {}) => command(type, at, { account, ...fields });
/** Voicemail is 0.75 a minute, so any multiple of 0.75 can be spent exactly. */
const voicemail = (at: string, dollars: number) =>
  on('rate-usage', at, { service: 'voice', destination: 'voicemail', seconds: (dollars / 0.75) * 60 });
const sms = (at: string, messages: number) => on('rate-usage', at, { service: 'sms', messages });
const pins = (amount: string, ...secrets: string[]) =>
  command('register-pins', '2006-01-02', { distributor: 'dp-1', amount, currency: 'USD', pins: secrets });

async function activated(at: string, fields: object = {}, plan = 'bgan-prepay-4m') {
  const ledger = await testLedger();
  await ledger.given(opening({ [account]: plan }), pins('200', 'PIN200A', 'PIN200B'), on('activate', at, fields));
  return ledger;
}

describe('activation', () => {
  test.each([
    ['bgan-prepay-12m', '2006-06-05', '455.00', '2007-06-30', '2008-06-30'],
    ['bgan-prepay-4m', '2006-06-01', '155.00', '2006-09-30', '2007-01-31'],
    ['bgan-prepay-4m', '2006-06-02', '155.00', '2006-10-31', '2007-02-28'],
    ['bgan-prepay-4m', '2007-10-31T23:59:59.999Z', '155.00', '2008-02-29', '2008-06-30'],
  ])('%s on %s leaves %s to use by %s', async (plan, at, balance, periodEnd, nextEnd) => {
    const { show } = await activated(at, {}, plan);
    expect(await show(account)).toMatchObject({ status: 'active', balance, minimumLeft: balance, periodEnd });
    expect(await show(account, new Date(Date.parse(periodEnd) + 86_400_000).toISOString())).toMatchObject({
      periodEnd: nextEnd,
      writtenOff: balance,
    });
  });

  test('an initial balance is kept whole, and the fee is only invoiced', async () => {
    const { show, charges } = await activated('2006-05-26', { initialBalance: 800 });
    expect(await show(account)).toMatchObject({ balance: '800.00', minimumLeft: '200.00' });
    expect(await charges()).toEqual({ 'sim activation-fee 2006-05': '45.00' });
  });

  test('a request is due in 24 hours, until it is met', async () => {
    const { given, show, answers } = await testLedger();
    await given(opening({ [account]: 'bgan-prepay-4m' }), on('request-activation', '2006-05-25'));
    expect(await show(account)).toMatchObject({
      status: 'idle',
      activationDueAt: '2006-05-26T12:00:00.000Z',
      periodEnd: null,
    });
    expect(
      await answers(on('request-activation', '2006-05-25'), on('activate', '2006-05-26'), on('activate', '2006-05-27')),
    ).toEqual(['wrong-status', 'accepted', 'wrong-status']);
    expect(await show(account)).toMatchObject({ status: 'active', activationDueAt: null });
  });
});

describe('the shortfall', () => {
  test('199.00, 199.99 and 300.00 of usage give write-offs of 1.00, 0.01 and nothing', async () => {
    const { given, show, charges } = await activated('2006-05-26', { initialBalance: '800' });
    await given(
      voicemail('2006-07-10', 180),
      sms('2006-07-11', 50),
      voicemail('2006-11-10', 191.25),
      sms('2006-11-11', 23),
      voicemail('2007-03-10', 300),
    );
    await given(command('close-period', '2007-06-02'));
    expect(await show(account, '2006-09-30T23:59:59.999Z')).toMatchObject({ balance: '601.00', minimumLeft: '1.00' });
    expect(await show(account)).toMatchObject({
      balance: '100.00',
      writtenOff: '1.01',
      status: 'grace',
      graceThrough: '2007-06-30',
      topUpNeeded: '100.00',
    });
    expect(await charges()).toEqual({
      'sim activation-fee 2006-05': '45.00',
      'sim usage 2006-07': '199.00',
      'sim shortfall 2006-09': '1.00',
      'sim usage 2006-11': '199.99',
      'sim shortfall 2007-01': '0.01',
      'sim usage 2007-03': '300.00',
    });
  });

  test.each([
    ['200', '46.00'],
    ['174', '20.00'],
  ])('from a balance of %s with 154.00 used, %s is taken and invoiced', async (initialBalance, taken) => {
    const { given, show, charges } = await activated('2006-05-26', { initialBalance });
    await given(voicemail('2006-07-10', 135), sms('2006-07-11', 50), command('close-period', '2006-10-01'));
    expect(await show(account)).toMatchObject({ balance: '0.00', writtenOff: taken, status: 'grace' });
    expect((await charges())['sim shortfall 2006-09']).toBe(taken);
  });

  test('an adjustment counts towards no minimum, is not invoiced, and takes at most the balance', async () => {
    const { given, show, charges } = await activated('2006-06-01');
    await given(on('adjust-balance', '2006-06-02', { amount: '-55', reason: 'error' }));
    expect(await show(account)).toMatchObject({ balance: '100.00', minimumLeft: '155.00' });
    await given(on('adjust-balance', '2006-06-03', { amount: '-500', reason: 'error' }));
    expect(await show(account)).toMatchObject({ balance: '0.00', writtenOff: '0.00' });
    expect(await charges()).toEqual({ 'sim activation-fee 2006-06': '45.00' });
  });

  test('a lapsed account that an adjustment leaves with a minimum to roll over is active again', async () => {
    const { given, show } = await activated('2006-06-01');
    await given(on('adjust-balance', '2006-12-01', { amount: '400', reason: 'goodwill' }));
    expect(await show(account, '2007-01-31')).toMatchObject({ status: 'lapsed', balance: '400.00' });
    await given(on('top-up', '2007-02-01', { pin: 'PIN200A' }));
    expect(await show(account)).toMatchObject({ status: 'active', balance: '400.00' });
  });

  test('deactivation closes the period at once and forfeits the rest', async () => {
    const { given, show, charges, answers } = await activated('2006-06-01', { initialBalance: '500' });
    await given(
      voicemail('2006-06-10', 30),
      on('suspend', '2006-06-11'),
      on('deactivate', '2006-07-04'),
      sms('2006-07-05', 1),
    );
    expect(await show(account, '2008-01-01')).toMatchObject({
      status: 'deactivated',
      balance: '0.00',
      writtenOff: '470.00',
      uncovered: '0.38',
      periodEnd: null,
    });
    expect(await charges()).toMatchObject({ 'sim shortfall 2006-07': '170.00', 'sim forfeit 2006-07': '300.00' });
    expect(await answers(on('top-up', '2006-07-06', { pin: 'PIN200A' }), on('resume', '2006-07-06'))).toEqual([
      'wrong-status',
      'wrong-status',
    ]);
  });
});

describe('grace and reactivation', () => {
  test.each([
    ['2006-10-31T23:59:59.999Z', '200.00'],
    ['2006-11-01T00:00:00Z', '155.00'],
  ])('a top-up of 200 at %s leaves %s', async (at, balance) => {
    const { given, show } = await activated('2006-06-01');
    await given(on('top-up', at, { pin: 'PIN200A' }));
    expect(await show(account)).toMatchObject({ status: 'active', balance, minimumLeft: '200.00', graceThrough: null });
  });

  test.each([
    ['2006-07-10T12:00:00Z', '200.00'],
    ['2006-07-10T12:00:00.001Z', '155.00'],
  ])('after a balance at zero since 10 June at noon, a top-up at %s leaves %s', async (at, balance) => {
    const { given, show } = await activated('2006-06-01');
    await given(voicemail('2006-06-10', 159), on('top-up', at, { pin: 'PIN200A' }));
    expect(await show(account)).toMatchObject({ balance, uncovered: '4.00' });
  });

  test('a lapsed account keeps its balance until a shortfall takes it, and gets no second grace', async () => {
    const { show } = await activated('2006-06-01', { initialBalance: '350' });
    expect(await show(account, '2006-11-01')).toMatchObject({ status: 'lapsed', balance: '150.00' });
    expect(await show(account, '2007-02-01')).toMatchObject({ status: 'lapsed', balance: '0.00', graceThrough: null });
  });

  test('calendar rules run on beneath a suspension', async () => {
    const { given, show } = await activated('2006-06-01');
    await given(on('suspend', '2006-07-01'), on('resume', '2006-10-15'));
    expect(await show(account, '2006-10-14')).toMatchObject({ status: 'suspended', writtenOff: '155.00' });
    expect(await show(account)).toMatchObject({ status: 'grace' });
  });
});

describe('rating', () => {
  test.each([
    [{ service: 'voice', destination: 'fixed', seconds: 1 }, '0.53'],
    [{ service: 'voice', destination: 'cellular', seconds: 95 }, '1.84'],
    [{ service: 'voice', destination: 'bgan', seconds: 60 }, '0.75'],
    [{ service: 'voice', destination: 'fixed', seconds: 0 }, '0.00'],
    [{ service: 'voice', destination: 'fixed', seconds: 600, direction: 'in' }, '0.00'],
    [{ service: 'voice', destination: 'prepaid-platform', seconds: 600 }, '0.00'],
    [{ service: 'data', bytes: 1 }, '0.70'],
    [{ service: 'data', bytes: 1, part: 2 }, '0.14'],
    [{ service: 'data', bytes: 1, direction: 'in' }, '0.70'],
    [{ service: 'streaming', tier: '32', seconds: 60 }, 'no-rate'],
    [{ service: 'voice', destination: 'iridium', seconds: 60 }, 'no-rate'],
  ])('%j costs %s', async (usage, expected) => {
    const { send } = await activated('2006-06-01');
    const [{ cost, code }] = await send(on('rate-usage', '2006-06-02', usage));
    expect(cost ?? code).toBe(expected);
  });
});
