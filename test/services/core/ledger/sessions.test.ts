import fc from 'fast-check';
import { verifyLedger } from '../../../../services/core/audit/verify';
import { balanceSeries } from '../../../../services/core/reports/balances';
import { type TestLedger, cleanUp, command, opening, testLedger } from '../../../support/ledger';

const MB = 1_048_576;
const PIN = '1111222233334444';
const at = (time: string) => `2006-06-05T${time}Z`;
const voice = { account: 'a', service: 'voice', destination: 'fixed' };
const reserve = (time: string, seconds: number, fields = {}) =>
  command('reserve', at(time), { ...voice, reservation: 'r', seconds, ...fields });
const record = (time: string, seconds: number, fields = {}) =>
  command('rate-usage', at(time), { ...voice, reservation: 'r', seconds, ...fields });
const report = (time: string, bytes: number, fields = {}) =>
  command('report-session', at(time), { account: 'a', service: 'data', session: 's', bytes, ...fields });
const topUp = (time: string) => command('top-up', at(time), { account: 'a', pin: PIN });

let books: TestLedger;
async function accountWith(initialBalance: number | string, options = {}) {
  books = await testLedger(options);
  await books.given(
    opening({ a: 'bgan-prepay-4m' }),
    command('register-pins', '2006-01-01', { distributor: 'dp-1', amount: 200, currency: 'USD', pins: [PIN] }),
    command('activate', '2006-06-01', { account: 'a', initialBalance }),
  );
  return books;
}
const verified = async () => expect((await verifyLedger(books.ledger)).faults).toEqual([]);

describe.each([true, false])('in one batch: %s', (together) => {
  const sendAll = async (...commands: unknown[]) => {
    const results = [];
    for (const batch of together ? [commands] : commands) results.push(...(await books.send(batch)));
    expect(results.filter(({ status }) => status !== 'accepted')).toEqual([]);
    await verified();
    return results;
  };

  test('a call that is extended after a top-up is paid in full', async () => {
    await accountWith('1.05');
    const results = await sendAll(
      reserve('10:00:00', 60),
      topUp('10:00:30'),
      reserve('10:00:50', 86_400),
      record('10:00:00', 11_475),
    );
    expect(results.slice(2)).toMatchObject([
      { granted: 11_475 },
      { cost: '200.81', available: '0.24', uncovered: '0.00' },
    ]);
    expect(await books.show('a')).toMatchObject({ balance: '0.24', uncovered: '0.00', holds: [] });
    expect(await books.charges()).toMatchObject({ 'a usage 2006-06': '200.81' });
  });

  test('so is an amendment or a replacement of its record', async () => {
    await accountWith('1.05');
    const amended = await sendAll(
      reserve('10:00:00', 60),
      topUp('10:00:30'),
      reserve('10:00:50', 86_400),
      record('10:00:00', 11_475, { id: 'c' }),
      record('10:00:00', 600, { id: 'c', amendment: 1 }),
    );
    expect(amended.at(-1)).toMatchObject({ cost: '10.50', available: '190.55', uncovered: '0.00' });
    await sendAll(record('10:00:05', 1200, { id: 'd', replaces: 'c', reason: 'too short' }));
    expect(await books.show('a')).toMatchObject({ balance: '180.05', uncovered: '0.00' });
    await sendAll(record('10:01:00', 60, { id: 'd', amendment: 1 }));
    expect(await books.show('a')).toMatchObject({ balance: '200.00', uncovered: '0.00' });
  });

  test.each([false, true])(
    'so is its record when it is sent again after a reversal (forgotten: %s)',
    async (forget) => {
      await accountWith('1.05');
      await sendAll(
        reserve('10:00:00', 60),
        topUp('10:00:30'),
        reserve('10:00:50', 86_400),
        record('10:00:00', 6000, { id: 'c' }),
      );
      await sendAll(
        command('reverse-usage', at('11:00:00'), { account: 'a', usage: 'c', reason: 'disputed', forget }),
        record('10:00:00', 6000, { id: 'c', amendment: forget ? 0 : 1 }),
      );
      expect(await books.show('a')).toMatchObject({ balance: '96.05', uncovered: '0.00' });
    },
  );

  test('so is one whose top-up came in the same millisecond, or in units', async () => {
    books = await testLedger();
    const load = (time: string) =>
      command('load-voucher', at(time), { account: 'a', vouchers: [{ voucher: 'iridium-150', price: 1 }] });
    await books.given(opening({ a: 'iridium-global' }), load('09:00:00'));
    await sendAll(
      reserve('10:00:00', 86_400),
      load('10:00:30'),
      reserve('10:00:30', 86_400),
      record('10:00:00', 18_060),
    );
    expect(await books.show('a')).toMatchObject({ balance: '0.00', uncovered: '60.00' });
  });

  test('a call does not take at its start what was granted to another', async () => {
    await accountWith('10.50');
    const other = { reservation: 'other' };
    await sendAll(
      reserve('10:00:00', 300),
      reserve('10:00:10', 300, other),
      record('10:00:10', 300, other),
      topUp('10:06:00'),
      reserve('10:06:10', 6000),
      record('10:00:00', 6000),
    );
    expect(await books.show('a')).toMatchObject({ balance: '100.25', uncovered: '0.00' });
  });

  test('a record settles only its own part', async () => {
    await accountWith('10.50');
    const results = await sendAll(
      reserve('10:00:00', 300),
      reserve('10:05:00', 600, { part: 2 }),
      record('10:00:00', 300),
    );
    expect(results[1].granted).toBe(300);
    expect(await books.answers(reserve('10:06:00', 60, { reservation: 'second' }))).toEqual(['insufficient-funds']);
    // The account's clock is in 2006, and so is the hold that plain `show` lists.
    expect(await books.show('a')).toMatchObject({
      balance: '5.25',
      available: '0.00',
      holds: [{ reservation: 'r', part: 2 }],
    });
    await books.given(command('release', at('10:07:00'), { account: 'a', reservation: 'r' }));
    expect(await books.show('a')).toMatchObject({ available: '5.25' });
  });

  test('counters of 5, 10 and 15 MB cost 107.25, and a record of the session is no second charge', async () => {
    await accountWith(200);
    const results = await sendAll(
      report('10:00:00', 0, { want: 5 * MB }),
      report('10:01:00', 5 * MB, { want: 5 * MB }),
      report('10:02:00', 10 * MB),
      report('10:03:00', 15 * MB, { final: true }),
      { ...report('10:00:00', 15 * MB), type: 'rate-usage' },
    );
    expect(results).toMatchObject([
      { cost: '0.00', granted: 5 * MB, last: false, available: '164.25' },
      { cost: '35.75', granted: 5 * MB, available: '128.50' },
      { cost: '35.75', granted: 0, available: '128.50' },
      { cost: '35.75', available: '92.75' },
      { cost: '0.00', available: '92.75' },
    ]);
    expect(await books.show('a')).toMatchObject({ balance: '92.75', holds: [] });
  });

  test('a session runs out, is topped up, and is paid in full by its record', async () => {
    await accountWith('7.15');
    const results = await sendAll(
      report('10:00:00', 0, { want: 5 * MB }),
      report('10:01:00', 1_044_480, { want: 5 * MB }),
      topUp('10:02:00'),
      report('10:03:00', 1_044_480, { want: 5 * MB }),
      { ...report('10:00:00', 5 * MB), type: 'rate-usage' },
    );
    expect(results).toMatchObject([
      { granted: 1_044_480, last: true },
      { granted: 0, last: true, denied: 'insufficient-funds' },
      {},
      { granted: 5 * MB, last: false },
      {},
    ]);
    expect(await books.show('a')).toMatchObject({ balance: '171.40', uncovered: '0.00', holds: [] });
  });
});

test('a repeated report hears its grant again, and a barred account is charged and granted nothing', async () => {
  const { send, given } = await accountWith(100);
  const first = report('10:00:00', 0, { want: MB });
  const [answer, again] = await send(first, first);
  expect(again).toEqual({ id: first.id, status: 'duplicate', granted: MB, last: false, expiresAt: answer.expiresAt });
  await given(command('suspend', at('10:00:30'), { account: 'a' }));
  expect(await send(report('10:01:00', 5 * MB, { want: MB }))).toMatchObject([
    { status: 'accepted', cost: '35.75', granted: 0, denied: 'barred' },
  ]);
});

test('an abandoned session gives its hold back, and `show` then speaks of a later instant', async () => {
  let now = Date.parse(at('10:00:00'));
  const { given, show } = await accountWith(100, { now: () => now });
  await given(report('10:00:00', 0, { want: 5 * MB, holdSeconds: 60 }));
  expect(await show('a')).toMatchObject({ available: '64.25', holds: [{ session: 's' }] });
  now += 61_000;
  expect(await show('a')).toMatchObject({ available: '100.00', holds: [], asOf: at('10:01:00.000') });
});

test('a report is granted more though an earlier one of its millisecond has a later id', async () => {
  const { send } = await accountWith(100);
  const [, second] = await send(
    report('10:00:00', 0, { id: 'z', want: MB }),
    report('10:00:00', MB, { id: 'b', want: MB }),
  );
  expect(second).toMatchObject({ granted: MB, last: false });
  expect(await books.show('a')).toMatchObject({ holds: [{ granted: MB }] });
  await verified();
});

test('a reversed report leaves the session at its highest other total', async () => {
  const { given, show } = await accountWith(200);
  await given(
    report('10:01:00', 5 * MB, { id: 'r1' }),
    report('10:02:00', 500 * MB, { id: 'r2' }),
    report('10:03:00', 15 * MB),
  );
  await given(command('reverse-usage', at('11:00:00'), { account: 'a', usage: 'r2', reason: 'a wrapped counter' }));
  await given(command('reverse-command', at('11:00:00'), { account: 'a', command: 'r1', reason: 'a test' }));
  expect(await show('a')).toMatchObject({ balance: '92.75', uncovered: '0.00' });
  await verified();
});

test('a session stays with its account when its SIM moves on', async () => {
  const { given, accounts } = await accountWith(200);
  const bySim = { account: undefined, sim: '1' };
  const sim = (type: string, account: string, time: string) => command(type, at(time), { account, sim: '1' });
  await given(
    opening({ b: 'bgan-prepay-4m' }).slice(1),
    command('activate', '2006-06-01', { account: 'b', initialBalance: 200 }),
  );
  await given(
    sim('attach-sim', 'a', '09:00:00'),
    report('10:01:00', 5 * MB, bySim),
    sim('detach-sim', 'a', '10:02:00'),
    sim('attach-sim', 'b', '10:02:00'),
  );
  await given(report('10:03:00', 15 * MB, bySim));
  expect((await accounts()).map(({ balance }) => balance)).toEqual(['92.75', '200.00']);
  await verified();
});

test.each(['bgan-prepay-4m', 'bgan-units', 'bgan-6m', 'data-pack'])(
  'on %s, reports in any order cost what one record does',
  (plan) => {
    const start = (account: string) =>
      ({
        'bgan-units': command('load-voucher', '2006-06-01', {
          account,
          vouchers: [{ voucher: 'bgan-500' }],
          paymentRef: account,
        }),
        'data-pack': command('buy-pack', '2006-06-01', { account, pack: 'kddi-10gb', resource: 'r' }),
      })[plan] ?? command('activate', '2006-06-01', { account });
    const network = plan === 'data-pack' ? 'kddi' : undefined;
    const reports = fc.array(
      fc.record({
        minute: fc.integer({ min: 10, max: 14 }),
        bytes: fc.integer({ min: 0, max: 120 * MB }),
        id: fc.uuid(),
        kind: fc.nat(5),
        flush: fc.boolean(),
      }),
      { minLength: 1, maxLength: 7 },
    );
    const property = fc.asyncProperty(reports, async (sent) => {
      books = await testLedger();
      await books.given(opening({ a: plan, b: plan }), start('a'), start('b'));
      let batch = [];
      for (const { minute, bytes, id, kind, flush } of [
        ...sent,
        { minute: 12, bytes: 1, id: 'one', kind: 2, flush: true },
      ]) {
        const fields = [{ type: 'rate-usage' }, { final: true }, { want: MB }][kind];
        batch.push(report(`10:${minute}:00`, bytes, { id, network, ...fields }));
        if (flush) [, batch] = [await books.given(batch), []];
      }
      const bytes = Math.max(1, ...sent.map((each) => each.bytes));
      await books.given(command('rate-usage', at('10:10:00'), { account: 'b', service: 'data', network, bytes }));
      const [a, b] = await Promise.all(['a', 'b'].map((name) => books.show(name, '2006-06-30')));
      expect({ ...a, account: 'b', zeroSince: null }).toEqual({ ...b, zeroSince: null });
      const charges = await books.charges();
      expect(charges['a usage 2006-06']).toBe(charges['b usage 2006-06']);
      await verified();
      await cleanUp();
    });
    return fc.assert(property, { seed: 15, numRuns: 12 });
  },
);

test('a SIM is granted no more than its cap, with what it has used and holds this month', async () => {
  const { given, send, answers, show } = (books = await testLedger());
  const data = { account: undefined, sim: '1', network: 'kddi' };
  await given(
    opening({ a: 'data-pack' }),
    command('buy-pack', '2006-06-01', { account: 'a', pack: 'kddi-10gb', resource: 'r' }),
    command('attach-sim', '2006-06-01', { account: 'a', sim: '1' }),
  );
  const cap = (time: string, bytes?: number) => command('set-cap', at(time), { account: 'a', sim: '1', bytes });
  const ask = (time: string) => command('reserve', time, { ...data, service: 'data', reservation: 'r', bytes: MB });
  const results = await send(
    report('09:00:00', 4 * MB, { ...data, session: 'earlier', final: true }),
    cap('10:00:00', 10 * MB),
    report('10:01:00', MB, { ...data, want: 2 * MB }),
    report('10:02:00', 0, { ...data, session: 'second', want: 9 * MB }),
  );
  expect(results.slice(2)).toMatchObject([
    { granted: 2 * MB, last: false },
    { granted: 3 * MB, last: true },
  ]);
  expect(await show('a')).toMatchObject({ simCaps: [{ sim: '1', bytes: 10 * MB }] });
  expect(await answers(ask(at('10:03:00')), cap('10:04:00'), ask(at('10:05:00')))).toEqual([
    'cap-reached',
    'accepted',
    'accepted',
  ]);
  await verified();
});

test("an account's chart counts what each report adds, also when one comes late", async () => {
  await accountWith(1000);
  await books.given(report('10:00:00', 5 * MB), report('10:20:00', 15 * MB));
  await books.given(report('10:10:00', 10 * MB));
  const { points } = await balanceSeries(books.ledger, { account: 'a', unit: 'USD', hasBalance: true }, { points: 1 });
  expect(points).toMatchObject([{ bytes: 15 * MB, usage: '107.25', balance: '892.75' }]);
});

test("a report that takes over what the session's record paid is named as the cause", async () => {
  const { given, history } = await accountWith(1000);
  await given(report('10:00:00', 5 * MB));
  await given(command('rate-usage', at('10:05:00'), { account: 'a', service: 'data', session: 's', bytes: 15 * MB }));
  await given(report('10:10:00', 10 * MB));
  const corrections = (await history('a')).filter(({ type }) => type === 'outcome-corrected');
  expect(corrections).toMatchObject([{ cause: { kind: 'late-usage' } }]);
  await verified();
});
