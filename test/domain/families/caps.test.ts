import fc from 'fast-check';
import { verifyLedger } from '../../../services/core/audit/verify';
import { explainEntry } from '../../../services/core/reports/explain/explain';
import { command, opening, testLedger } from '../../support/ledger';

const MB = 2 ** 20;
const on = (type: string, at: string, fields: object = {}) => command(type, at, { account: 'a', ...fields });
const used = (at: string, megabytes: number, fields = {}) =>
  on('rate-usage', at, { service: 'data', bytes: megabytes * MB, ...fields });
const ask = (at: string, reservation: string, fields = {}) =>
  on('reserve', at, { reservation, service: 'data', bytes: 5000 * MB, ...fields });

async function accountOn(plan: string, ...commands: object[]) {
  const books = await testLedger();
  await books.given(opening({ a: plan }), commands);
  return books;
}

test("an allowance account is granted up to its cap, with the month's earlier usage and other holds counted", async () => {
  // 95.20 buys 21.25 MB at 4.48, and each further MB is billed 4.69.
  const { given, send, show, ledger } = await accountOn(
    'bgan-3m',
    on('activate', '2024-04-01'),
    used('2024-04-02', 25),
  );
  expect(await show('a')).not.toHaveProperty('cap');
  await given(on('set-cap', '2024-04-03', { id: 'cap', amount: 50 }));
  expect(await show('a')).toMatchObject({ cap: '50.00', capSpent: '17.59', capLeft: '32.41' });
  expect((await explainEntry(ledger, 'a', { id: 'cap' }))!.sentences).toContain(
    "The month's usage had been billed 17.59 USD by then.",
  );

  const [first, second] = await send(ask('2024-04-04', 'one'), ask('2024-04-04', 'two'));
  expect(first.granted! / MB).toBeCloseTo(32.41 / 4.69, 1);
  expect(second.code).toBe('cap-reached');
  await given(used('2024-04-04', first.granted! / MB, { reservation: 'one' }));
  expect(Number((await show('a'))!.capSpent)).toBeLessThanOrEqual(50);

  await given(used('2024-04-05', 10));
  expect(await show('a')).toMatchObject({ capLeft: '0.00' });
  expect((await send(ask('2024-05-01', 'may')))[0].granted! / MB).toBeCloseTo(21.25 + 50 / 4.69, 1);
  await given(on('set-cap', '2024-05-02'));
  expect((await send(ask('2024-05-02', 'free')))[0].granted).toBe(5000 * MB);
  expect((await verifyLedger(ledger)).faults).toEqual([]);
});

test("an allowance account's spending is the month's invoiced usage, however the cap, moves and records fall", async () => {
  const day = fc.integer({ min: 2, max: 28 }).map((each) => `2024-04-${String(each).padStart(2, '0')}`);
  const step = fc.oneof(
    fc.record({ type: fc.constant('change-plan'), plan: fc.constantFrom('bgan-3m', 'bgan-6m', 'bgan-12m') }),
    fc.record({ type: fc.constant('set-cap'), amount: fc.constantFrom(10, 99, undefined) }),
  );
  const record = fc.tuple(day, fc.integer({ min: 1, max: 12 }), fc.boolean());
  const { send, given, show, charges, ledger } = await testLedger();
  await given(opening({}));
  let accounts = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(day, step), { maxLength: 4 }),
      fc.array(record, { maxLength: 8 }),
      async (steps, records) => {
        const account = `a${++accounts}`;
        await given(
          on('open-account', '2024-04-01', { account, plan: 'bgan-3m', distributor: 'dp-1' }),
          on('activate', '2024-04-01', { account }),
        );
        await send(
          steps
            .sort(([a], [b]) => a.localeCompare(b))
            .map(([at, { type, ...fields }]) => on(type, at, { account, ...fields })),
        );
        await given(on('set-cap', '2024-04-29', { account, amount: 5 }));
        await given(
          records.map(([at, megabytes, isReport]) =>
            used(at, megabytes, {
              account,
              ...(isReport && { type: 'report-session', session: 's', bytes: megabytes * 3_000_001 }),
            }),
          ),
        );
        expect((await show(account))!.capSpent).toBe((await charges())[`${account} usage 2024-04`] ?? '0.00');
      },
    ),
    { seed: 7, numRuns: 60 },
  );
  expect((await verifyLedger(ledger)).faults).toEqual([]);
});

test('a pool is granted its capacity and then excess up to its cap, over all its networks', async () => {
  const pack = on('buy-pack', '2024-04-01', { pack: 'kddi-10gb', resource: 'r' });
  const { given, send, show, history, ledger } = await accountOn(
    'data-pack',
    pack,
    used('2024-04-02', 1, { network: 'docomo' }),
  );
  await given(on('set-cap', '2024-04-03', { amount: 100 }));
  expect(await show('a')).toMatchObject({ cap: '100', capSpent: '58', capLeft: '42' });
  const more = (at: string, name: string) => ask(at, name, { network: 'kddi', bytes: 2 ** 40 });
  const [first, second] = await send(more('2024-04-04', 'one'), more('2024-04-04', 'two'));
  // 42 yen pay for two megabytes at 17.
  expect([first.granted, second.code]).toEqual([10_242 * MB, 'cap-reached']);

  await given(on('close-period', '2024-05-02'));
  const { revision } = (await history('a')).find(({ type }) => type === 'month-ended')!;
  expect((await explainEntry(ledger, 'a', { revision }))!.sentences).toContainEqual(
    expect.stringContaining('The spending cap is 100 JPY a month'),
  );
  expect(await show('a')).toMatchObject({ capSpent: '0', capLeft: '100' });
  expect((await verifyLedger(ledger)).faults).toEqual([]);
});
