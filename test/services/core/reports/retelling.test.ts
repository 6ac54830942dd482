/** Explanations, statements, history and repricing, after each kind of correction. */
import { describeEvent } from '../../../../domain/account/narration';
import { sum } from '../../../../domain/money';
import { searchAccounts } from '../../../../services/core/reports/account-search';
import { explainEntry, explainWriteOffs } from '../../../../services/core/reports/explain/explain';
import { reprice } from '../../../../services/core/reports/reprice/reprice';
import { previewPublication } from '../../../../services/core/reports/reprice/rerate-preview';
import { statementOf } from '../../../../services/core/reports/statement';
import { all, command, opening, testLedger } from '../../../support/ledger';
import { shippedPlan } from '../../../support/shipped-plan';

const reason = 'a slip';
const on = (type: string, id: string, at: string | undefined, fields: object = {}) =>
  command(type, at, { id, account: 'a', ...fields });
const call = (id: string, at: string | undefined, seconds: number, fields: object = {}) =>
  on('rate-usage', id, at, { service: 'voice', destination: 'fixed', seconds, ...fields });
const load = (id: string, at: string | undefined, voucher: string, fields = {}) =>
  on('load-voucher', id, at, { vouchers: [{ voucher }], paymentRef: id, ...fields });
const reverse = (id: string, fields = {}) =>
  on('reverse-command', `undo-${id}`, undefined, { command: id, reason, ...fields });
const funded = (initialBalance = 500) => on('activate', 'on', '2006-06-01', { initialBalance });

/** Each step is recorded a minute after the last. The whole story is then held to what was said after each step. */
async function told(plans: Record<string, string>, today: string, ...steps: object[]) {
  let now = Date.parse(today);
  const books = await testLedger({ now: () => now });
  const { ledger } = books;
  const openings = opening(plans);
  await books.given(openings, command('register-distributor', '2006-01-01', { distributor: 'dp-2', name: 'Second' }));
  const explain = async (id: string, account = 'a') => (await explainEntry(ledger, account, { id }))!;

  async function everything(knownAt?: number) {
    const events = (await books.history('a')).filter(({ recordedAt }) => Date.parse(recordedAt) <= (knownAt ?? now));
    const names = events.flatMap(({ revision, command }) => [{ revision }, ...(command ? [{ id: command.id }] : [])]);
    const explanations = [];
    for (const name of names) explanations.push((await explainEntry(ledger, 'a', { ...name, knownAt }))!);
    const statement = await statementOf(ledger, 'a', { knownAt });
    return {
      explanations,
      repriced: await reprice(ledger, 'a', 'bgan-12m', { knownAt }),
      writeOffs: await explainWriteOffs(ledger, 'a', { knownAt }),
      statement: statement && { ...statement, movements: await all(statement.movements) },
    };
  }

  const said = new Map<number, Awaited<ReturnType<typeof everything>>>();
  for (const step of steps) {
    now += 60_000;
    await books.given(step);
    said.set(now, await everything());
  }
  for (const [knownAt, then] of said) expect(await everything(knownAt)).toEqual(then);

  // Every cent: each event is a decision of its own explanation, and the decisions add up to the account's figures.
  const { explanations, statement } = said.get(now)!;
  expect(JSON.stringify(explanations)).not.toMatch(/undefined|NaN|\[object/);
  const decisions = new Map(explanations.flatMap((each) => each.decisions).map((each) => [each.revision, each.change]));
  const history = await books.history('a');
  expect(decisions.size).toBe(history.length);
  const total = (figure: 'balance' | 'charged') =>
    sum([...decisions.values()].map((change) => change[figure])).toFixed(2);
  expect([total('balance'), total('charged')]).toEqual([statement?.closing ?? '0.00', statement?.charged ?? '0.00']);
  const summaries = async (id: string) => (await explain(id)).decisions.map(({ summary }) => summary);
  return { ...books, explain, summaries, statement: statement!, words: history.map(describeEvent), openings };
}

test('a replacement and what it replaced each name the other, and a record names the lot of each time', async () => {
  const { explain, summaries, statement, words } = await told(
    { a: 'bgan-units' },
    '2006-06-20',
    load('wrong', '2006-06-01', 'bgan-5000'),
    call('talk', '2006-06-02', 6000),
    load('right', undefined, 'bgan-50', { replaces: 'wrong', reason }),
  );
  expect((await summaries('wrong')).at(-1)).toBe(
    'Replaced by command "right" (a slip): balance -5000.00 units, charged -3969.00 USD.',
  );
  const right = await explain('right');
  expect(right.decisions[0].summary).toMatch(/^Accepted in place of "wrong" \(a slip\)/);
  expect(right.effects).toMatchObject({ count: 2, change: { charged: '-3836.70' } });
  expect(right.sentences).toContain(
    'Loaded 1 × bgan-5000 ("wrong") is withdrawn: balance -5000.00 units, charged -3969.00 USD.',
  );
  expect(
    (await explain('talk')).decisions.map(({ sentences }) => /lot 1 \(([\w-]+)/.exec(sentences.join())?.[1]),
  ).toEqual(['bgan-5000', 'bgan-50']);
  expect(statement.movements.map(({ id }) => id)).toEqual(['right', 'talk']);
  expect(words).toContainEqual(
    expect.stringContaining('Loaded 1 × bgan-50 (paymentRef right; in place of wrong: a slip)'),
  );
});

test('a reversal lists its dependents, and the rules that it withdrew or brought back', async () => {
  const { explain, summaries, ledger } = await told(
    { a: 'bgan-prepay-4m' },
    '2006-10-20',
    [funded(), on('close-period', 'close', '2006-10-02')],
    on('deactivate', 'off', '2006-10-03'),
    on('deactivate', 'sooner', '2006-07-01', { replaces: 'off', reason }),
    reverse('sooner'),
    on('adjust-balance', 'gift', undefined, { amount: 5, reason: 'goodwill' }),
    reverse('on', { cascade: true }),
  );
  expect((await explain('undo-sooner')).sentences).toContain(
    'Period ended (2006-10-01) now falls due: balance -200.00 USD, charged +200.00 USD.',
  );
  expect((await summaries('gift')).at(-1)).toMatch(
    /^Reversed by command "undo-on" \(a slip\), since it depended on "on"/,
  );
  expect((await explain('undo-on')).effects).toMatchObject({ count: 3, change: { balance: '-305.00' } });
  expect(await reprice(ledger, 'a', 'bgan-prepay-12m')).toMatchObject({
    actual: { total: '0.00' },
    difference: '0.00',
  });
});

test('a backdated command says so, and what it saved', async () => {
  const { explain } = await told(
    { a: 'bgan-prepay-4m' },
    '2006-06-20',
    [funded(1), call('talk', '2006-06-05', 600), on('suspend', 'bar', '2006-06-10')],
    on('adjust-balance', 'paid', '2006-06-02', { amount: 20, reason, backdate: true }),
  );
  const { decisions, effects, sentences } = await explain('paid');
  expect(decisions[0].summary).toMatch(/^Backdated, and slotted into its place \(a slip\)/);
  expect(effects?.change).toEqual({ balance: '10.50', charged: '9.50', uncovered: '-9.50' });
  expect(sentences.at(-1)).toBe(
    'In all, when it was accepted: balance +10.50 USD, charged +9.50 USD, uncovered -9.50 USD.',
  );
});

test('an amended record is explained through each of its amendments, and counted once', async () => {
  const { explain, summaries, statement, ledger, words } = await told(
    { a: 'bgan-prepay-4m' },
    '2006-06-20',
    [funded(), call('cdr-1', '2006-06-05', 600)],
    call('cdr-1', '2006-06-05', 120, { amendment: 1 }),
    call('cdr-1', '2006-06-04', 60, { amendment: 3 }),
  );
  expect((await summaries('cdr-1')).map((summary) => summary.split(':')[0])).toEqual([
    'Accepted',
    'Superseded by a higher amendment',
    'Accepted as amendment 1',
    'Superseded by a higher amendment',
    'Accepted as amendment 3',
  ]);
  expect(await explain('cdr-1')).toMatchObject({ withdrawn: false, rating: { quantity: 60, cost: '1.05' } });
  expect(statement.closing).toBe('498.95');
  expect(await reprice(ledger, 'a', 'bgan-3m')).toMatchObject({ actual: { records: 1 }, repriced: { records: 1 } });
  expect(words).toContainEqual(expect.stringContaining('cdr-1: voice 60 seconds to fixed (amendment 3)'));
});

test('a record that moves with its SIM is explained on both accounts, and again when it comes back', async () => {
  const bySim = { account: undefined, sim: '777' };
  const start = [funded(), { ...funded(), account: 'b' }, on('attach-sim', 'fit', '2006-06-01', { sim: '777' })];
  const moved = [
    [...start, call('talk', '2006-06-10', 60, bySim)],
    on('detach-sim', 'move', '2006-06-05', { sim: '777', backdate: true, reason }),
  ];
  const plans = { a: 'bgan-prepay-4m', b: 'bgan-prepay-4m' };
  const away = await told(
    plans,
    '2006-06-20',
    ...moved,
    on('attach-sim', 'fit', '2006-06-05', { account: 'b', sim: '777' }),
  );
  expect(await away.explain('talk')).toMatchObject({
    withdrawn: true,
    sentences: [expect.stringContaining('did not have its SIM at that time')],
  });
  expect((await away.summaries('talk')).at(-1)).toMatch(
    /^Taken off the account by command "move" \(a slip\): balance \+1.05/,
  );
  expect(await away.explain('talk', 'b')).toMatchObject({ withdrawn: false, rating: { cost: '1.05' } });

  const back = await told(plans, '2006-06-20', ...moved, reverse('move'));
  expect(await back.explain('talk')).toMatchObject({ withdrawn: false });
  expect(back.statement.closing).toBe('498.95');
});

test('after a transfer each charge names who owes it, in statements, searches and a rerate', async () => {
  const { explain, summaries, statement, ledger, given } = await told(
    { a: 'bgan-prepay-4m' },
    '2006-07-20',
    [funded(), call('before', '2006-06-05', 60), call('after', '2006-06-15', 120)],
    on('transfer-account', 'sold', '2006-06-10', { distributor: 'dp-2' }),
  );
  expect((await explain('before')).sentences.at(-1)).toMatch(/^Distributor dp-1 is charged 1.05 USD/);
  expect((await explain('after')).sentences.at(-1)).toMatch(/^Distributor dp-2 is charged 2.10 USD/);
  expect((await summaries('after')).at(-1)).toContain('its charges move from distributor dp-1 to dp-2');
  expect(statement).toMatchObject({ distributor: 'dp-2', chargedTo: { 'dp-1': '46.05', 'dp-2': '2.10' } });
  const ownedOn = async (distributor: string, day: string) =>
    (await searchAccounts(ledger, { distributor, asOf: Date.parse(day) }, { limit: 9 })).rows.length;
  expect([await ownedOn('dp-1', '2006-06-09'), await ownedOn('dp-2', '2006-06-09')]).toEqual([1, 0]);

  await given(command('issue-invoice', undefined, { distributor: 'dp-1', month: '2006-06' }));
  const plan = shippedPlan('bgan-prepay-4m');
  const terms = { ...plan, rating: { ...plan.rating, voice: { ...plan.rating.voice, rates: { fixed: '2' } } } };
  const changes: unknown[] = [];
  await previewPublication(
    ledger,
    { terms, rerate: true, by: 'test' },
    async (_, each) => void changes.push(...(await all(each))),
  );
  expect(changes).toMatchObject([{ charged: '2.85', alreadyInvoiced: '0.95' }]);
});

test('an opening that was replaced or reversed says so, and a reversed account has no statement', async () => {
  const opened = (id: string, plan: string, fields = {}) =>
    on('open-account', id, '2006-05-01', { plan, distributor: 'dp-1', ...fields });
  const replaced = [
    [opened('first', 'bgan-6m'), on('activate', 'on', '2006-06-01'), call('talk', '2006-06-05', 60)],
    opened('second', 'bgan-3m', { replaces: 'first', reason }),
  ];
  const kept = await told({}, '2006-06-20', ...replaced);
  expect(await kept.explain('first')).toMatchObject({
    withdrawn: true,
    sentences: ['The opening "second" stands in its place.'],
  });
  expect(await kept.explain('second')).toMatchObject({ withdrawn: false, effects: { count: 2 } });
  expect(await reprice(kept.ledger, 'a', 'bgan-3m')).toMatchObject({ actual: { plan: 'bgan-3m' }, difference: '0.00' });

  const gone = await told({}, '2006-06-20', ...replaced, reverse('second', { cascade: true }));
  expect(gone.statement).toBeUndefined();
  expect((await gone.explain('second')).sentences[0]).toBe(
    'The opening has been reversed, so there is no such account.',
  );
  expect((await gone.explain('talk')).sentences[0]).toContain('had its opening reversed');
  expect(await reprice(gone.ledger, 'a', 'bgan-3m')).toMatchObject({ code: 'unknown-account' });
});

describe('sessions', () => {
  const MB = 2 ** 20;
  const report = (id: string, minute: number, megabytes: number, fields = {}) =>
    on('report-session', id, `2006-06-05T10:${minute}:00Z`, {
      session: 's',
      service: 'data',
      bytes: megabytes * MB,
      ...fields,
    });

  test('each report is explained by the total, also one that came late and the record that ends it', async () => {
    const { explain, statement, ledger, words } = await told(
      { a: 'bgan-prepay-4m' },
      '2006-06-20',
      [funded(), report('r0', 10, 0), report('r1', 11, 5), report('r3', 13, 15)],
      report('r2', 12, 10),
      report('cdr', 10, 16, { type: 'rate-usage' }),
    );
    const last = await explain('r3');
    expect(last.rating).toMatchObject({ quantity: 16 * MB, billedBefore: 10 * MB, step: expect.any(Number) });
    expect(last.sentences).toContainEqual(
      expect.stringMatching(/^It costs 43.01 USD more: the session so far is .* less 71.50 USD for its earlier/),
    );
    expect(last.sentences).toContainEqual(expect.stringContaining('which is paid with this, the last report'));
    expect(last.decisions).toHaveLength(3);
    expect((await explain('cdr')).sentences.at(-1)).toContain('adds nothing');
    expect(statement.movements.at(-1)!.description).toBe('data 15,728,640 bytes, so far in session s');
    expect(words).toContainEqual(expect.stringContaining('r1: data 5,242,880 bytes, so far in session s'));

    const whole = await told({ a: 'bgan-prepay-4m' }, '2006-06-20', [
      funded(),
      report('cdr', 10, 16, { type: 'rate-usage' }),
    ]);
    for (const plan of ['bgan-prepay-4m', 'bgan-12m']) {
      const [reported, recorded]: any[] = [await reprice(ledger, 'a', plan), await reprice(whole.ledger, 'a', plan)];
      expect(reported.repriced.charges).toEqual(recorded.repriced.charges);
      expect(reported.difference).toBe(recorded.difference);
    }
  });

  test("one across the allowance's end shows the whole session's split, and what was billed of it before", async () => {
    const { explain, statement } = await told({ a: 'bgan-3m' }, '2006-06-20', [
      on('activate', 'on', '2006-06-01'),
      report('r1', 11, 20),
      report('r2', 12, 25),
      report('r3', 13, 30),
    ]);
    const { sentences } = await explain('r3');
    expect(sentences).toContainEqual(
      expect.stringMatching(/^The allowance pays 95.20 USD of the whole session.* to 41.04 USD\.$/),
    );
    expect(sentences).toContain('Earlier reports were billed 17.59 USD of that, which leaves 23.45 USD.');
    expect(statement.charged).toBe('83.04');
  });

  test('a call that was granted a later top-up names its collection, and the collection names the call', async () => {
    const at = (second: string) => `2006-06-05T10:00:${second}Z`;
    const reserve = (second: string, seconds: number) =>
      on('reserve', `ask-${second}`, at(second), { reservation: 'r', service: 'voice', destination: 'fixed', seconds });
    const { explain, statement, ledger, words } = await told(
      { a: 'bgan-prepay-4m' },
      '2006-06-20',
      [
        funded(1.05),
        reserve('00', 60),
        on('adjust-balance', 'more', at('30'), { amount: 200, reason }),
        reserve('50', 20_000),
      ],
      call('talk', at('00'), 11_475, { reservation: 'r' }),
    );
    expect((await explain('talk')).sentences.slice(-2)).toEqual([
      expect.stringMatching(/^199.76 USD of it is collected at 2006-06-05T10:00:/),
      'So it is paid in full.',
    ]);
    const collection = statement.movements.at(-1)!;
    expect(collection).toMatchObject({ description: 'Usage collected', change: '-199.76', uncovered: '-199.76' });
    expect(statement).toMatchObject({ closing: '0.24', uncovered: '0.00' });
    expect((await explainEntry(ledger, 'a', { revision: collection.revision! }))!.sentences).toContain(
      'Record "talk" was granted funds that came after its start, so 199.76 USD of its cost is collected now.',
    );
    expect(words).toContainEqual(expect.stringContaining('for talk'));
    expect(await reprice(ledger, 'a', 'bgan-prepay-4m')).toMatchObject({
      repriced: { uncovered: '0.00' },
      difference: '0.00',
    });
    expect(await reprice(ledger, 'a', 'bgan-12m')).toMatchObject({ repriced: { uncovered: '0.00', rated: '133.88' } });
  });
});
