import { verifyLedger } from '../../../../services/core/audit/verify';
import { listSuspense } from '../../../../services/core/reports/suspense';
import { getAccount } from '../../../../services/core/reports/accounts';
import { type TestLedger, all, command, opening, testLedger } from '../../../support/ledger';

const reason = 'a slip';
const PIN = '1111222233334444';
const call = (id: string, at: string | undefined, seconds: number, fields: object = { account: 'a' }) =>
  command('rate-usage', at, { id, service: 'voice', destination: 'fixed', seconds, ...fields });
const reverse = (account: string, id: string, at: string, fields = {}) =>
  command('reverse-command', at, { account, command: id, reason, ...fields });
const pins = command('register-pins', '2006-01-01', { distributor: 'dp-1', amount: 200, currency: 'USD', pins: [PIN] });
const second = command('register-distributor', '2006-01-01', { distributor: 'dp-2', name: 'Second' });
const activate = (account: string, initialBalance?: number) =>
  command('activate', '2006-06-01', { account, initialBalance });

let books: TestLedger;
async function ledgerOf(plans: Record<string, string>, ...commands: unknown[]) {
  books = await testLedger();
  await books.given(opening(plans), ...commands);
  return books;
}
const suspense = async () => (await all(listSuspense(books.ledger))).map(({ id, code }) => `${id} ${code}`);

/** Every test here also shows that its history verifies, and that a rebuild gives the same accounts. */
const check = (name: string, body: () => Promise<void>) =>
  test(name, async () => {
    await body();
    expect((await verifyLedger(books.ledger)).faults).toEqual([]);
    const before = await books.accounts();
    await books.ledger.rebuild();
    expect(await books.accounts()).toEqual(before);
  });

describe('a wrong command', () => {
  const load = (id: string, at: string | undefined, voucher: string, fields = {}) =>
    command('load-voucher', at, { id, account: 'a', vouchers: [{ voucher }], paymentRef: id, ...fields });

  check('bgan-5000 loaded for bgan-50 is replaced, at its own instant if none is given', async () => {
    const { given, show, charges, answers } = await ledgerOf(
      { a: 'bgan-units' },
      load('wrong', '2006-06-01', 'bgan-5000'),
    );
    await given(load('right', undefined, 'bgan-50', { replaces: 'wrong', reason }));
    expect(await show('a')).toMatchObject({ balance: '50.00', validThrough: '2006-08-30' });
    expect(await charges()).toMatchObject({ 'a voucher 2006-06': '132.30' });
    expect(await answers(load('wrong', '2006-06-01', 'bgan-5000'), reverse('a', 'wrong', '2006-06-02'))).toEqual([
      'duplicate',
      'already-reversed',
    ]);
  });

  check('the wrong account deactivated is active again, as if never', async () => {
    const { given, show, charges } = await ledgerOf({ a: 'bgan-6m', b: 'bgan-6m' }, activate('a'), activate('b'));
    await given(command('deactivate', '2006-07-10', { id: 'off', account: 'a' }), reverse('a', 'off', '2006-09-02'));
    await given(
      ['a', 'b'].map((account) => command('suspend', '2006-07-01', { account })),
      command('close-period', '2006-10-01'),
    );
    expect({ ...(await show('a')), account: 'b' }).toEqual(await show('b'));
    const all = Object.entries(await charges());
    const of = (account: string) =>
      all.filter(([key]) => key[0] === account).map(([key, amount]) => key.slice(1) + amount);
    expect(of('a')).toEqual(of('b'));
  });

  check('a PIN spent on the wrong lapsed account works on the right one', async () => {
    const { given, show, answers, charges } = await ledgerOf(
      { a: 'bgan-prepay-4m', b: 'bgan-prepay-4m' },
      pins,
      activate('a', 200),
      activate('b', 200),
    );
    const topUp = (account: string) => command('top-up', '2006-11-10', { id: `t-${account}`, account, pin: PIN });
    expect(await answers(topUp('a'), topUp('b'))).toEqual(['accepted', 'pin-used']);
    await given(reverse('a', 't-a', '2006-11-11'), topUp('b'));
    expect(await show('a')).toMatchObject({ status: 'lapsed', balance: '0.00' });
    expect(await show('b')).toMatchObject({ status: 'active', balance: '155.00' });
    expect(await charges()).not.toHaveProperty(['a reactivation-fee 2006-11']);
    expect(await answers({ ...topUp('a'), id: 'again', at: '2006-11-12T00:00:00Z' })).toEqual(['pin-used']);
  });

  check('a top-up is given another date, with the same PIN', async () => {
    const topUp = (id: string, at: string, fields = {}) =>
      command('top-up', at, { id, account: 'a', pin: PIN, ...fields });
    const { given, show } = await ledgerOf(
      { a: 'bgan-prepay-4m' },
      pins,
      activate('a', 200),
      topUp('late', '2006-11-10'),
    );
    await given(topUp('timely', '2006-10-10', { replaces: 'late', reason }));
    expect(await show('a')).toMatchObject({ status: 'active', balance: '200.00' });
  });

  check('bgan-6m opened for bgan-3m is bgan-3m from the start', async () => {
    const { given, show, charges, history, answers } = await ledgerOf(
      { a: 'bgan-6m', b: 'bgan-3m' },
      activate('a'),
      activate('b'),
    );
    await given(
      call('c1', '2006-06-05', 600),
      call('c1', '2006-06-05', 600, { account: 'b' }),
      command('close-period', '2006-08-01'),
    );
    const replaces = (await history('a'))[0].command!.id;
    const open = (plan: string, at?: string) =>
      command('open-account', at, { account: 'a', plan, distributor: 'dp-1', replaces, reason });
    expect(await answers(open('bgan-units'), open('bgan-3m', '2006-06-02'), open('bgan-3m'))).toEqual([
      'not-on-plan',
      'has-dependents',
      'accepted',
    ]);
    expect({ ...(await show('a')), account: 'b' }).toEqual(await show('b'));
    expect({ ...(await show('a', '2006-03-01')), account: 'b' }).toEqual(await show('b', '2006-03-01'));
    const sums = await charges();
    for (const key of Object.keys(sums)) expect(sums[`a${key.slice(1)}`]).toBe(sums[`b${key.slice(1)}`]);
  });

  check('a top-up made in grace and keyed in late costs no fee', async () => {
    const { given, show, answers } = await ledgerOf({ a: 'bgan-prepay-4m' }, pins, activate('a', 200));
    await given(command('attach-sim', '2006-11-05', { account: 'a', sim: '1' }));
    const topUp = command('top-up', '2006-10-20', { account: 'a', pin: PIN });
    expect(await answers(topUp, { ...topUp, backdate: true }, { ...topUp, backdate: true, reason })).toEqual([
      'backdated',
      'invalid-command',
      'accepted',
    ]);
    expect(await show('a')).toMatchObject({ status: 'active', balance: '200.00' });
  });

  check('dependents are listed, and go with a cascade', async () => {
    const { send, show, history } = await ledgerOf(
      { a: 'bgan-prepay-4m' },
      pins,
      { ...activate('a'), id: 'on' },
      command('attach-sim', '2006-06-02', { account: 'a', sim: '1' }),
      command('top-up', '2006-06-03', { id: 'top', account: 'a', pin: PIN }),
      command('suspend', '2006-06-04', { id: 'stop', account: 'a' }),
      command('resume', '2006-06-05', { id: 'go', account: 'a' }),
      call('c1', '2006-06-06', 60),
    );
    const events = (await history('a')).length;
    const dependents = ['top', 'stop', 'go'];
    expect(await send(reverse('a', 'on', '2006-06-07'))).toMatchObject([{ code: 'has-dependents', dependents }]);
    expect(await send(command('deactivate', '2006-06-02', { account: 'a', backdate: true, reason }))).toMatchObject([
      { code: 'has-dependents', dependents },
    ]);
    expect(await history('a')).toHaveLength(events);
    expect(await send(reverse('a', 'on', '2006-06-07', { cascade: true }))).toMatchObject([
      { status: 'accepted', dependents },
    ]);
    expect(await show('a')).toMatchObject({ status: 'idle', balance: '0.00', uncovered: '1.05', sims: 1 });
  });

  check('a reversed opening leaves no account, and its usage waits for the next', async () => {
    const { given, show, accounts, charges, history, answers, ledger } = await ledgerOf(
      { a: 'bgan-prepay-12m' },
      activate('a'),
      call('c1', '2006-06-05', 60),
    );
    const [{ command: opened }] = await history('a');
    await new Promise((resolve) => setTimeout(resolve, 3));
    const knownAt = Date.now() - 1;
    await given(reverse('a', opened!.id, '2006-06-06', { cascade: true }));
    expect([await show('a'), await accounts(), await charges(), await suspense()]).toEqual([
      undefined,
      [],
      {},
      ['c1 unknown-account'],
    ]);
    expect(await getAccount(ledger, 'a', { knownAt })).toMatchObject({ balance: '453.95' });
    expect(await answers(activate('a'))).toEqual(['unknown-account']);
    await given(
      command('open-account', '2006-01-02', { account: 'a', plan: 'bgan-prepay-4m', distributor: 'dp-1' }),
      activate('a'),
    );
    expect([(await show('a'))?.balance, await suspense()]).toEqual(['153.95', []]);
  });

  check('what is not there, or has no figures, is refused by name', async () => {
    const { answers } = await ledgerOf(
      { a: 'bgan-prepay-4m' },
      command('close-period', '2006-02-01', { id: 'close', account: 'a' }),
    );
    expect(
      await answers(
        reverse('a', 'nothing', '2006-03-01'),
        reverse('a', 'close', '2006-03-01'),
        reverse('b', 'close', '2006-03-01'),
      ),
    ).toEqual(['unknown-command', 'not-reversible', 'unknown-account']);
  });
});

describe('a wrong record', () => {
  const versions = [
    call('c1', '2006-06-05', 600),
    call('c1', '2006-06-06', 300, { account: 'a', amendment: 1 }),
    call('c1', '2006-06-05', 60, { account: 'a', amendment: 2 }),
  ];

  for (const order of ['012', '021', '102', '120', '201', '210']) {
    for (const together of [true, false]) {
      check(`the highest amendment counts: ${order}, ${together ? 'in one batch' : 'one by one'}`, async () => {
        const { answers, show } = await ledgerOf({ a: 'bgan-prepay-4m' }, activate('a', 100));
        const records = [...order].map((index) => versions[Number(index)]);
        const got = [];
        for (const batch of together ? [records] : records) got.push(...(await answers(batch)));
        expect(got).toEqual(
          [...order].map((each, index) =>
            [...order.slice(0, index)].some((other) => other > each) ? 'duplicate' : 'accepted',
          ),
        );
        expect(await show('a')).toMatchObject({ balance: '98.95' });
      });
    }
  }

  check('a conflict says what differs and how to amend, and an amendment follows a reversal', async () => {
    const { send, given, show } = await ledgerOf({ a: 'bgan-prepay-4m' }, activate('a', 100), versions[0]);
    await given(reverse('a', 'c1', '2006-06-07'));
    const [{ code, message }] = await send(call('c1', '2006-06-05', 60));
    expect([code, message]).toEqual([
      'id-conflict',
      expect.stringMatching(/"seconds" was 600 and is now 60.*"amendment": 1/),
    ]);
    await given(call('c1', '2006-06-05', 60, { account: 'a', amendment: 1 }));
    expect(await show('a')).toMatchObject({ balance: '98.95' });
  });

  check('an amendment with no instant keeps that of its record, also after a reversal', async () => {
    const { given, charges } = await ledgerOf({ a: 'bgan-prepay-4m' }, activate('a', 100), versions[0]);
    await given(reverse('a', 'c1', '2006-06-07'));
    await given(call('c1', undefined, 60, { account: 'a', amendment: 1 }));
    expect(await charges()).toMatchObject({ 'a usage 2006-06': '1.05' });
  });

  check('it also stays on its account when its SIM has moved on since', async () => {
    const sim = '901';
    const { given, send, charges } = await ledgerOf(
      { a: 'bgan-prepay-4m', b: 'bgan-prepay-4m' },
      activate('a', 100),
      activate('b', 100),
      command('attach-sim', '2006-06-01', { account: 'a', sim }),
      call('c1', '2006-06-05', 600, { sim }),
    );
    await given(command('detach-sim', '2006-06-10', { account: 'a', sim }));
    await given(command('attach-sim', '2006-06-10', { account: 'b', sim }));
    const amendment = call('c1', undefined, 60, { sim, amendment: 1 });
    expect(await send(amendment, amendment)).toMatchObject([
      { status: 'accepted', account: 'a' },
      { status: 'duplicate' },
    ]);
    expect(await charges()).toMatchObject({ 'a usage 2006-06': '1.05' });
  });

  check('a forgotten record is accepted again, and a reversed one is not', async () => {
    const { answers, show } = await ledgerOf({ a: 'bgan-prepay-4m' }, activate('a', 100), versions[0]);
    const undo = (forget: boolean) =>
      command('reverse-usage', '2006-06-07', { account: 'a', usage: 'c1', reason, forget });
    expect(
      await answers(undo(false), versions[0], undo(true), versions[0], undo(true), versions[0], versions[0]),
    ).toEqual(['accepted', 'duplicate', 'accepted', 'accepted', 'accepted', 'accepted', 'duplicate']);
    expect(await show('a')).toMatchObject({ balance: '89.50' });
  });

  check('a clock that was reset to 1970 owes nothing, and one a little early is warned of', async () => {
    const { send, charges } = await ledgerOf({ a: 'data-pack' });
    const data = (id: string, at: string) =>
      command('rate-usage', at, { id, account: 'a', service: 'data', network: 'kddi', bytes: 0 });
    expect(await send(data('reset', '1970-01-02'), data('early', '2005-01-03'))).toMatchObject([
      { code: 'before-opening' },
      { status: 'accepted', warnings: [{ code: 'before-opening' }] },
    ]);
    expect([await suspense(), await charges()]).toEqual([['reset before-opening'], {}]);
  });
});

describe('a SIM', () => {
  const sim = (type: string, account: string, at: string, fields = {}) =>
    command(`${type}-sim`, at, { account, sim: '1', ...fields });
  const late = { backdate: true, reason };
  const twoAccounts = () =>
    ledgerOf(
      { a: 'bgan-prepay-4m', b: 'bgan-prepay-4m' },
      activate('a', 100),
      activate('b', 100),
      sim('attach', 'a', '2006-06-02'),
    );
  const balances = async () => (await books.accounts()).map(({ balance }) => balance);

  check('fitted on the 3rd and keyed in after another is billed from the 3rd', async () => {
    const { given, send, show } = await ledgerOf(
      { a: 'data-pack' },
      command('buy-pack', '2006-06-01', { account: 'a', pack: 'kddi-10gb', resource: 'r' }),
      sim('attach', 'a', '2006-06-08', { sim: '2' }),
    );
    await send(command('rate-usage', '2006-06-04', { sim: '1', service: 'data', network: 'kddi', bytes: 5000 }));
    await given(sim('attach', 'a', '2006-06-03', late));
    expect(await show('a')).toMatchObject({ sims: 2, networks: { kddi: { usedBytes: 5000 } } });
    expect([(await show('a', '2006-06-05'))?.sims, await suspense()]).toEqual([1, []]);
  });

  check('moved on the 5th takes its record of the 10th along, and back again', async () => {
    const { given, answers } = await twoAccounts();
    const record = call('c1', '2006-06-10', 60, { sim: '1' });
    await given(record);
    await given(sim('detach', 'a', '2006-06-05', { id: 'out', ...late }));
    expect([await balances(), await suspense()]).toEqual([['100.00', '100.00'], ['c1 unknown-sim']]);
    await given(sim('attach', 'b', '2006-06-05', { id: 'in' }));
    expect([await balances(), await suspense(), await answers(record)]).toEqual([
      ['100.00', '98.95'],
      [],
      ['duplicate'],
    ]);

    expect(await answers(reverse('a', 'out', '2006-06-11'))).toEqual(['sim-in-use']);
    await given(reverse('b', 'in', '2006-06-11'), reverse('a', 'out', '2006-06-11'));
    expect([await balances(), await suspense()]).toEqual([['98.95', '100.00'], []]);
    expect(await answers(sim('attach', 'b', '2006-06-12'))).toEqual(['sim-in-use']);
  });

  check('has its record charged once when an amendment dates it after a move', async () => {
    const { given, answers } = await twoAccounts();
    const first = call('c1', '2006-06-03', 600, { sim: '1' });
    await given(first, sim('detach', 'a', '2006-06-05'), sim('attach', 'b', '2006-06-05'));
    await given(call('c1', '2006-06-06', 60, { sim: '1', amendment: 1 }));
    expect([await balances(), await answers(first)]).toEqual([['100.00', '98.95'], ['duplicate']]);
  });
});

check('a transfer leaves earlier charges with the old distributor, and its PINs too', async () => {
  const { given, show, answers, history } = await ledgerOf(
    { a: 'bgan-prepay-4m' },
    second,
    pins,
    activate('a', 100),
    call('before', '2006-06-05', 60),
    call('after', '2006-06-20', 120),
  );
  const transfer = (distributor: string) => command('transfer-account', '2006-06-10', { account: 'a', distributor });
  expect(await answers(transfer('dp-9'), transfer('dp-1'), transfer('dp-2'))).toEqual([
    'unknown-distributor',
    'wrong-status',
    'accepted',
  ]);
  await given(call('late', '2006-06-06', 60));
  expect([(await show('a'))?.distributor, (await show('a', '2006-06-09'))?.distributor]).toEqual(['dp-2', 'dp-1']);
  const owed = Object.fromEntries(
    (await history('a')).flatMap(({ command, outcome, correction }) => {
      const { id, type } = correction?.of.command ?? command!;
      return type === 'rate-usage' ? [[id, (correction?.now ?? outcome)?.distributor]] : [];
    }),
  );
  expect(owed).toEqual({ before: undefined, late: undefined, after: 'dp-2' });
  expect(await answers(command('top-up', '2006-06-21', { account: 'a', pin: PIN }))).toEqual(['invalid-pin']);
});

check('a number that another account has is warned of', async () => {
  const { send } = await ledgerOf({});
  const open = (account: string) =>
    command('open-account', '2006-01-02', { account, plan: 'bgan-6m', distributor: 'dp-1', msisdn: '+870771' });
  const warned = { warnings: [{ code: 'number-in-use', message: expect.stringContaining('"a"') }] };
  const results = [...(await send(open('a'), open('b'))), ...(await send(open('c')))];
  expect(results[0]).not.toHaveProperty('warnings');
  expect(results.slice(1)).toMatchObject([warned, { warnings: [{ code: 'number-in-use' }] }]);
});

test.each([
  ['an amendment', { id: 'first', amendment: 1 }],
  ['a replacement', { replaces: 'first', reason }],
])('%s with no instant keeps that of its record, though both wait in suspense', async (_what, fields) => {
  const { answers, given, charges } = await ledgerOf({});
  const waiting = [call('first', '2006-07-04', 600), call('second', undefined, 60, { account: 'a', ...fields })];
  expect(await answers(waiting)).toEqual(['unknown-account', 'unknown-account']);
  const plan = { account: 'a', plan: 'bgan-geo', distributor: 'dp-1' };
  await given(command('open-account', '2006-01-02', plan), activate('a'));
  expect(Object.keys(await charges()).filter((key) => key.startsWith('a usage'))).toEqual(['a usage 2006-07']);
  expect(await suspense()).toEqual([]);
});

test('of two amendments that two writers accept at once on two accounts, only the higher is charged', async () => {
  const bySim = (at: string, seconds: number, amendment?: number) => call('c', at, seconds, { sim: 's', amendment });
  const { ledger, given, show, db } = await ledgerOf(
    { a: 'bgan-prepay-12m', b: 'bgan-prepay-12m' },
    [activate('a', 100), activate('b', 100)],
    command('attach-sim', '2006-06-02', { account: 'a', sim: 's' }),
    command('detach-sim', '2006-07-01', { account: 'a', sim: 's' }),
    command('attach-sim', '2006-07-01', { account: 'b', sim: 's' }),
    bySim('2006-06-10', 600),
  );
  const rival = await testLedger({ db });
  const append = ledger.log.append.bind(ledger.log);
  ledger.log.append = async (appends) => {
    if (appends.some(({ stream, events }) => stream === 'account-b' && events.length > 0)) {
      ledger.log.append = append;
      await rival.given(bySim('2006-06-10', 300, 1));
    }
    return append(appends);
  };
  await given(bySim('2006-07-10', 60, 2));
  expect([(await show('a'))?.balance, (await show('b'))?.balance]).toEqual(['100.00', '98.95']);
});
