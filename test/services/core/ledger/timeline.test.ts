import { getAccount } from '../../../../services/core/reports/accounts';
import { command, opening, testLedger } from '../../../support/ledger';

const account = 'sim';
const on = (type: string, at: string | undefined, fields: object = {}) => command(type, at, { account, ...fields });
const call = (id: string, at: string, minutes: number) =>
  on('rate-usage', at, { id, service: 'voice', destination: 'voicemail', seconds: minutes * 60 });

async function active(initialBalance = '800', options = {}) {
  const ledger = await testLedger(options);
  await ledger.given(opening({ [account]: 'bgan-prepay-4m' }), on('activate', '2006-05-26', { initialBalance }));
  return ledger;
}

describe('late usage', () => {
  test('corrects a closed period by a new event, and changes none that is recorded', async () => {
    const { given, history, show, charges } = await active();
    await given(call('a', '2006-07-10', 200), command('close-period', '2006-10-05'));
    const before = await history(account);
    await given(call('late', '2006-09-30T23:50:00Z', 20));

    const after = await history(account);
    expect(after.slice(0, before.length)).toEqual(before);
    expect(after.slice(before.length)).toMatchObject([
      { type: 'usage-rated', late: true },
      {
        type: 'outcome-corrected',
        cause: { kind: 'late-usage', commands: ['late'] },
        correction: { revision: 3, was: { balance: { shortfall: '-50' } }, now: { balance: { shortfall: '-35' } } },
      },
    ]);
    expect(await show(account)).toMatchObject({
      balance: '600.00',
      writtenOff: '35.00',
      asOf: '2006-10-05T12:00:00.000Z',
    });
    expect(await charges()).toMatchObject({ 'sim usage 2006-09': '15.00', 'sim shortfall 2006-09': '35.00' });
  });

  test('writes nothing for the outcomes that it leaves as they were', async () => {
    const { given, history } = await active();
    await given(
      Array.from({ length: 300 }, (_, index) =>
        call(`r${index}`, new Date(Date.UTC(2006, 6, 1, index)).toISOString(), 1),
      ),
      command('close-period', '2007-06-01'),
    );
    const { length } = await history(account);
    await given(on('rate-usage', '2006-06-01', { service: 'sms' }));
    expect((await history(account)).slice(length).map(({ type }) => type)).toEqual([
      'usage-rated',
      'outcome-corrected',
    ]);
  });

  test('withdraws a rule that should never have fired', async () => {
    const { given, show } = await active('400');
    await given(call('big', '2006-07-01', 400), command('close-period', '2006-11-15'));
    expect(await show(account)).toMatchObject({ status: 'lapsed', balance: '100.00' });
    await given(on('reverse-usage', '2006-11-16', { usage: 'big', reason: 'test call' }));
    expect(await show(account)).toMatchObject({ status: 'active', balance: '200.00', writtenOff: '200.00' });
    expect(await show(account, '2006-11-10')).toMatchObject({ status: 'active' });
  });

  test('at one instant, records are paid in the order of their ids as UTF-8', async () => {
    const { given, history } = await active('0.75');
    for (const id of ['😀', '\uFFFD']) await given(call(id, '2006-07-01', 1));
    expect((await history(account)).slice(2)).toMatchObject([
      { command: { id: '😀' }, outcome: { balance: { usage: '-0.75' } } },
      { command: { id: '\uFFFD' }, outcome: { balance: { usage: '-0.75' } } },
      { correction: { of: { command: { id: '😀' } }, now: { uncovered: '0.75' } } },
    ]);
  });

  test('a close reaches the accounts that existed, even with nothing due, and no others', async () => {
    const { given, show } = await testLedger();
    await given(opening({ [account]: 'bgan-prepay-4m' }), command('close-period', '2006-12-01'));
    await given(command('open-account', '2006-01-02', { account: 'new', plan: 'bgan-prepay-4m', distributor: 'dp-1' }));
    await given(on('activate', '2006-06-01'), command('activate', '2006-06-01', { account: 'new' }));
    expect(await show(account)).toMatchObject({ status: 'lapsed' });
    expect(await show('new')).toMatchObject({ status: 'active' });
  });
});

describe('commands out of time', () => {
  test('a command may come before usage and closes, but not before another command', async () => {
    const { given, answers } = await active();
    await given(
      call('a', '2006-08-01', 1),
      on('close-period', '2006-12-01'),
      on('reverse-usage', '2006-12-02', { usage: 'a', reason: 'r' }),
    );
    expect(await answers(on('suspend', '2006-07-01'), on('resume', '2006-06-30'), on('resume', '2006-07-01'))).toEqual([
      'accepted',
      'backdated',
      'accepted',
    ]);
  });

  test('one mistyped year expires nothing, and a refused command fires no rule', async () => {
    const now = Date.parse('2006-09-30T12:00:00Z');
    const { answers, history } = await active('800', { now: () => now });
    const refusals = await answers(
      call('a', '2006-10-01T12:00:00.001Z', 1),
      command('close-period', '2006-09-30T12:00:00.001Z'),
      on('activate', '2006-10-01T06:00:00Z'),
    );
    expect(refusals).toEqual(['future-dated', 'future-dated', 'wrong-status']);
    expect(await history(account)).toHaveLength(2);
  });

  test('a command without an instant is never backdated', async () => {
    const { answers } = await active('800', { now: () => Date.parse('2006-07-01T00:00:00Z') });
    expect(await answers(on('suspend', '2006-07-01T20:00:00Z'), on('resume', undefined))).toEqual([
      'accepted',
      'accepted',
    ]);
  });
});

describe('duplicates', () => {
  test('however spelt, in the same batch, the next, or another process', async () => {
    const first = await active();
    const usage = { id: 'u', type: 'rate-usage', account, at: '2006-07-01T12:00:00Z', service: 'sms' };
    const respelt = {
      messages: 1,
      part: 1,
      direction: 'out',
      service: 'sms',
      at: '2006-07-01T15:00:00.000+03:00',
      account,
      type: 'rate-usage',
      id: 'u',
    };
    const adjustment = on('adjust-balance', '2006-07-02', { amount: 5, reason: 'r' });
    expect(await first.answers(usage, respelt, adjustment)).toEqual(['accepted', 'duplicate', 'accepted']);
    const second = await testLedger({ db: first.db });
    for (const { answers } of [first, second]) {
      expect(await answers(respelt, { ...usage, at: undefined }, { ...adjustment, amount: '5.00' })).toEqual([
        'duplicate',
        'duplicate',
        'duplicate',
      ]);
      expect(await answers({ ...usage, messages: 2 }, { ...usage, at: '2006-07-01T12:00:01Z' })).toEqual([
        'id-conflict',
        'id-conflict',
      ]);
    }
    expect(await second.show(account)).toMatchObject({ balance: '804.62' });
  });

  test('a refused command does not use up its id, and a reversed record is still a duplicate', async () => {
    const { answers, show } = await active();
    const reversal = (usage: string) => on('reverse-usage', '2006-07-02', { usage, reason: 'r' });
    expect(
      await answers(
        on('resume', '2006-07-01', { id: 'x' }),
        call('x', '2006-07-01', 4),
        reversal('x'),
        reversal('x'),
        reversal('y'),
        call('x', '2006-07-01', 4),
      ),
    ).toEqual(['wrong-status', 'accepted', 'accepted', 'already-reversed', 'unknown-usage', 'duplicate']);
    expect(await show(account)).toMatchObject({ balance: '800.00' });
  });
});

test('as known at an earlier time, a late record is not there yet', async () => {
  let now = Date.parse('2006-10-05T00:00:00Z');
  const { given, ledger } = await active('800', { now: () => now });
  await given(command('close-period', '2006-10-02'));
  now += 1000;
  await given(call('late', '2006-09-01', 20));
  expect(await getAccount(ledger, account, { knownAt: now - 1 })).toMatchObject({ writtenOff: '200.00' });
  expect(await getAccount(ledger, account, { knownAt: now })).toMatchObject({ writtenOff: '185.00' });
});
