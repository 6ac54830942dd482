/** Imports are recorded, can be undone in one step, and can be replaced by a re-issued file. */
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { crashingLedger } from '../../support/faulty-store';
import { command, tempFolder, testLedger } from '../../support/ledger';
import { importing } from './importing';

const UTC = { timeZone: 'UTC' };
/** Each row is an id, a day of July and a number of minutes, which cost 1.05 each. */
const calls = (...rows: [id: string, day: number, minutes: number, account?: string][]) =>
  'id,account,at,service,destination,seconds\n' +
  rows
    .map(
      ([id, day, minutes, account = 'acme-1']) =>
        `${id},${account},2006-07-${day} 22:15:07,voice,fixed,${60 * minutes}\n`,
    )
    .join('');
const JULY = calls(['c1', 10, 10], ['c2', 11, 2], ['c3', 12, 1]);

test('an import is recorded once, however often its file is sent, and a dry run is not', async () => {
  const { run, imports, ledger, openAccount } = await importing();
  const file = JULY + calls(['c4', 13, 1, 'acme-2']).split('\n')[1];
  expect((await run(file, { ...UTC, dryRun: true })).summary.import).toBeUndefined();
  const { summary } = await run(file, UTC);
  expect(await imports()).toMatchObject([
    {
      ...{
        import: summary.import,
        file: 'usage.csv',
        sender: 'test',
        kind: 'usage',
        status: 'imported',
        settings: UTC,
      },
      hash: createHash('sha256').update(file).digest('hex'),
      accepted: { rows: 3, seconds: 780, amounts: { USD: '13.65' } },
      refused: { rows: 1 },
    },
  ]);
  const position = await ledger.log.lastPosition();
  await run(file, UTC);
  expect(await ledger.log.lastPosition()).toBe(position);
  await openAccount('acme-2');
  await run(file, UTC);
  expect(await imports()).toMatchObject([{ accepted: { rows: 4, amounts: { USD: '14.70' } }, refused: { rows: 0 } }]);
});

test('a file imported in the wrong time zone is undone in one step, and imported in the right one', async () => {
  const { run, undo, imports, usageCharges, verifies } = await importing();
  const file = calls(['', 30, 1], ['', 31, 10]);
  const wrong = await run(file, { timeZone: 'America/New_York' });
  expect(await usageCharges()).toEqual({ '2006-07': '1.05', '2006-08': '10.50' });
  expect(await undo(wrong.summary.import, { reason: 'the wrong zone' })).toMatchObject({
    reversed: { 'rate-usage': 2 },
    amounts: { USD: '11.55' },
  });
  expect((await run(file, UTC)).statuses).toEqual(['accepted', 'accepted']);
  expect(await usageCharges()).toEqual({ '2006-07': '11.55', '2006-08': '0.00' });
  expect(await imports()).toMatchObject([
    { status: 'reversed', reversal: { reason: 'the wrong zone', by: 'test' } },
    { status: 'imported' },
  ]);
  expect(await undo(wrong.summary.import)).toMatchObject({ code: 'already-reversed' });
  expect(await undo('nothing')).toMatchObject({ code: 'unknown-import' });
  await verifies();
});

test('undoing leaves what another import brought, and takes what went through from suspense', async () => {
  const { run, undo, balance, openAccount, suspense, verifies } = await importing();
  await run(calls(['c1', 10, 10]), UTC);
  const file = calls(['c1', 10, 10], ['c2', 11, 2], ['late', 11, 1, 'acme-2'], ['lost', 11, 1, 'acme-3']);
  const { summary } = await run(file, UTC);
  await openAccount('acme-2');
  expect(await undo(summary.import)).toMatchObject({ reversed: { 'rate-usage': 2 }, dismissed: 1 });
  expect([await balance(), await balance('acme-2')]).toEqual(['4989.50', '5000.00']);

  expect((await run(file, UTC)).statuses).toEqual(['duplicate', 'accepted', 'accepted', 'refused']);
  expect((await suspense()).filter(({ status }) => status === 'open')).toMatchObject([{ id: 'lost' }]);
  await openAccount('acme-3');
  expect(await balance('acme-3')).toBe('4998.95');
  await verifies();
});

describe('a re-issued file', () => {
  const REISSUED = calls(['c1', 10, 1], ['c2', 11, 2], ['c4', 13, 4]);

  test.each([
    ['ids', (file: string) => file, { amended: 1, withdrawn: 1 }],
    ['no ids', (file: string) => file.replace(/^c\d/gm, ''), { amended: 0, withdrawn: 2 }],
  ])('with %s takes the place of the first, which stands again when it is undone', async (_, form, replaced) => {
    const { run, undo, balance, verifies } = await importing();
    const first = (await run(form(JULY), UTC)).summary.import;
    const { summary } = await run(form(REISSUED), { ...UTC, replace: true });
    expect(summary.replaced).toEqual({ import: first, ...replaced });
    expect(await balance()).toBe('4992.65');
    expect((await run(form(REISSUED), { ...UTC, replace: true })).summary).toMatchObject({
      import: summary.import,
      duplicate: { rows: 3 },
    });
    await run(form(JULY), UTC);
    expect(await balance()).toBe('4992.65');

    expect(await undo(first)).toMatchObject({
      code: 'has-dependents',
      message: expect.stringContaining(summary.import!),
    });
    expect(await undo(summary.import)).toMatchObject({ restored: 2, amounts: { USD: '-6.30' } });
    expect(await balance()).toBe('4986.35');
    await undo(first);
    expect(await balance()).toBe('5000.00');
    expect((await run(form(JULY), UTC)).summary.accepted.rows).toBe(3);
    await verifies();
  });

  test('that has few of the rows only amends, until the import is named', async () => {
    const { run, balance } = await importing();
    const first = (await run(JULY, UTC)).summary.import;
    const { summary } = await run(calls(['c1', 10, 1]), { ...UTC, replace: true });
    expect([await balance(), summary.notes]).toEqual([
      '4995.80',
      [expect.stringMatching('lacks 2 records.*--replaces')],
    ]);
    await run(calls(['c1', 10, 1]), { ...UTC, replaces: first, keepMissing: true });
    expect(await balance()).toBe('4995.80');
    await run(calls(['c1', 10, 1]), { ...UTC, replaces: first });
    expect(await balance()).toBe('4998.95');
  });

  test('that is not said to be one is never passed over in silence', async () => {
    const { run } = await importing();
    await run(JULY, UTC);
    expect((await run(REISSUED, { ...UTC, dryRun: true })).results[0].message).toMatch('--replace');
    await run(REISSUED, { ...UTC, replace: true });
    expect((await run(calls(['c1', 10, 7]), UTC)).summary.notes).toEqual([expect.stringMatching('give --replace')]);
  });

  test('costs what the last issue alone would, and undoing each brings back the one before', async () => {
    const row = fc.record({ day: fc.integer({ min: 10, max: 12 }), minutes: fc.integer({ min: 1, max: 3 }) });
    const issue = fc.dictionary(fc.constantFrom('a', 'b', 'c', 'd'), row, { minKeys: 1 });
    await fc.assert(
      fc.asyncProperty(fc.array(issue, { minLength: 2, maxLength: 4 }), fc.boolean(), async (issues, hasIds) => {
        const { run, undo, balance, imports } = await importing();
        const balances = new Map<string, string>();
        let last: string | undefined;
        for (const rows of issues) {
          const file = calls(
            ...Object.entries(rows).map(([id, { day, minutes }]): [string, number, number] => [
              hasIds ? id : '',
              day,
              minutes,
            ]),
          );
          const before = (await balance())!;
          last = (await run(file, { ...UTC, replaces: last })).summary.import!;
          if (!balances.has(last)) balances.set(last, before);
          const minutes = Object.values(rows).reduce((sum, each) => sum + each.minutes, 0);
          expect(await balance()).toBe(((500_000 - 105 * minutes) / 100).toFixed(2));
        }
        for (const { import: id } of (await imports()).reverse()) {
          await undo(id);
          expect(await balance()).toBe(balances.get(id));
        }
      }),
      { seed: 14, numRuns: 25 },
    );
  });
});

test("undoing a file's own amendments brings back what came another way, and spares later ones", async () => {
  const { run, undo, given, balance } = await importing();
  const record = (id: string, seconds: number, amendment?: number) =>
    command('rate-usage', '2006-07-10T22:15:07Z', {
      id,
      account: 'acme-1',
      service: 'voice',
      destination: 'fixed',
      seconds,
      amendment,
    });
  await given(record('c1', 600), record('c2', 60));
  const file = calls(['c1', 10, 1], ['c2', 10, 2]).replace('seconds', 'seconds,amendment').replace(/0\n/g, '0,1\n');
  const { summary } = await run(file, UTC);
  await given(record('c2', 180, 2));
  await undo(summary.import);
  expect(await balance()).toBe('4986.35');
  expect((await run(file, UTC)).statuses).toEqual(['accepted', 'duplicate']);
});

test('a fleet is undone whole or not at all, and can be imported again', async () => {
  const { run, undo, given, account, verifies } = await importing();
  const fleet = (plan: string) =>
    `account,plan,distributor,sim,activated,balance\nship,${plan},acme,555001,2006-07-02,10\nboat,${plan},acme,555002,2006-07-02,20\nacme-1,,,555003,,\n`;
  const { summary } = await run(fleet('bgan-prepay-4m'), UTC);
  await given(command('suspend', '2006-07-03', { account: 'ship' }));
  expect(await undo(summary.import)).toMatchObject({
    code: 'has-dependents',
    message: expect.stringMatching('--cascade'),
  });
  expect(await account('boat')).toMatchObject({ balance: '20.00' });
  expect(await undo(summary.import, { cascade: true })).toMatchObject({
    reversed: { 'open-account': 2, 'attach-sim': 3, activate: 2 },
    dependents: 1,
  });
  expect(await account('boat')).toBeUndefined();

  expect((await run(fleet('bgan-prepay-12m'), UTC)).statuses).toEqual(Array(3).fill('accepted'));
  expect((await run(fleet('bgan-prepay-12m'), UTC)).statuses).toEqual(Array(3).fill('duplicate'));
  expect(await account('ship')).toMatchObject({ plan: 'bgan-prepay-12m', status: 'active', balance: '10.00' });
  await verifies();
});

test('PINs of the wrong value are undone and imported again, and their file has no plain hash', async () => {
  const { run, undo, send, balance, imports, verifies } = await importing();
  const file = 'pin\n739155280041\n739155280042\n';
  const worth = (amount: string) => ({ defaults: { distributor: 'acme', currency: 'USD', amount } });
  const topUp = async () =>
    (await send(command('top-up', '2006-07-05', { account: 'acme-1', pin: '739155280041' })))[0].status;
  await undo((await run(file, worth('500'))).summary.import);
  expect(await topUp()).toBe('refused');
  expect((await run(file, worth('1000'))).statuses).toEqual(['accepted', 'accepted']);
  expect([await topUp(), await balance()]).toEqual(['accepted', '6000.00']);
  expect(JSON.stringify(await imports())).not.toContain(createHash('sha256').update(file).digest('hex').slice(0, 16));
  await verifies();
});

test("a bank's statement gives its payments once, and they can be undone", async () => {
  const { run, undo, verifies } = await importing();
  const statement =
    'Booking Date;Payer;Reference;Debit;Credit;Currency\n24.07.2006;ACME;T-1;;1.500,00;USD\n' +
    '25.07.2006;Landlord;T-2;900,00;;USD\n26.07.2006;Stranger;T-3;;5,00;USD\n27.07.2006;acme;T-4;;4,125;KWD\n';
  const { summary, results } = await run(statement, UTC);
  expect(summary).toMatchObject({ accepted: { amounts: { USD: '1500.00', KWD: '4.125' } }, skipped: { outgoing: 1 } });
  expect(results.map(({ status, code }) => code ?? status)).toEqual(['accepted', 'unknown-distributor', 'accepted']);
  expect((await run(statement, UTC)).summary.duplicate.rows).toBe(2);
  expect(await undo(summary.import)).toMatchObject({ reversed: { 'record-payment': 2 } });
  expect((await run(statement, UTC)).summary.accepted.rows).toBe(2);
  await verifies();
});

describe('a crash', () => {
  const FIRST = calls(['c1', 10, 10], ['c2', 11, 2], ['d1', 11, 1, 'acme-2']);
  const SECOND = calls(['c1', 10, 1], ['d1', 11, 3, 'acme-2'], ['e1', 11, 1, 'nobody']);

  /** Runs `work` with a crash before each of its appends in turn, and `check` on the ledger as it is opened afterwards. */
  async function atEachAppend(
    prepare: (it: any) => Promise<any>,
    work: (it: any, prepared: any) => Promise<unknown>,
    check: (it: any, prepared: any) => Promise<void>,
  ) {
    for (let step = 0; ; step++) {
      const db = tempFolder();
      const crashing = await crashingLedger(db);
      const before = await importing(crashing as any);
      await before.openAccount('acme-2');
      const prepared = await prepare(before);
      let appends = 0;
      crashing.crashBefore(({ events }) => events.length > 0 && appends++ === step);
      const hasCrashed = await work(before, prepared).then(
        () => false,
        (error) => /crash/.test(error.message) || Promise.reject(error),
      );
      await crashing.close();
      if (!hasCrashed) return expect(step).toBeGreaterThan(4);
      await check(await importing(await testLedger({ db }), false), prepared);
    }
  }

  test('while an import is undone is finished by the next to open the ledger', () =>
    atEachAppend(
      async ({ run }) => (await run(FIRST, UTC), (await run(SECOND, { ...UTC, replace: true })).summary.import),
      ({ undo }, id) => undo(id),
      async ({ imports, undo, balance, suspense, verifies }, id) => {
        // Before its first event, nothing of it has happened.
        if ((await imports())[1].status === 'imported') await undo(id);
        expect((await imports())[1].status).toBe('reversed');
        expect([await balance(), await balance('acme-2')]).toEqual(['4987.40', '4998.95']);
        expect(await suspense()).toMatchObject([{ status: 'dismissed' }]);
        await verifies();
      },
    ));

  test('while a file replaces another is finished by importing it again', () =>
    atEachAppend(
      ({ run }) => run(FIRST, UTC),
      ({ run }) => run(SECOND, { ...UTC, replace: true }),
      async ({ run, imports, balance }) => {
        await run(SECOND, { ...UTC, replace: true });
        expect([await balance(), await balance('acme-2')]).toEqual(['4998.95', '4996.85']);
        expect(await imports()).toMatchObject([
          {},
          { status: 'imported', accepted: { rows: 2, amounts: { USD: '4.20' } } },
        ]);
      },
    ));
});
