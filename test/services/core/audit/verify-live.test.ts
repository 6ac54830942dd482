/** `verify` raises no false alarm. */
import fc from 'fast-check';
import { verifyLedger } from '../../../../services/core/audit/verify';
import { crashingLedger } from '../../../support/faulty-store';
import { cleanUp, command, opening, tempFolder, testLedger } from '../../../support/ledger';
import { manyCalls } from './every-event';
import { call, data, rerate } from './history';
import { keptHistory } from './kept';
import { eventsIn, inReadModels, verify } from './tampering';

const copy = keptHistory();
const SOUND = { ok: true, faults: [] };
const WAITING = [expect.stringMatching(/under way, or was cut short, on account "ship"/)];
const start = [
  ...opening({ ship: 'bgan-prepay-4m' }),
  command('activate', '2006-02-01', { account: 'ship', initialBalance: '9000' }),
];

test('on read models that lag, which it leaves as they are', async () => {
  const db = copy();
  await (await testLedger({ db })).given(call('ship', 'more', '2006-03-01', 30));
  const stored = () => [
    eventsIn(db).length,
    inReadModels(db, (models) => models.prepare('SELECT position FROM checkpoint').pluck().get()),
  ];
  const [events, projected] = stored() as number[];
  expect(projected).toBeLessThan(events);
  expect(await verify(db)).toMatchObject({ ...SOUND, events });
  expect(stored()).toEqual([events, projected]);
});

test('while another writer appends and projects', async () => {
  const db = copy();
  const writer = await testLedger({ db });
  let isDone = false;
  const writing = (async () => {
    for (let n = 0; !isDone; n++) {
      await writer.given(call('ship', `live-${n}`, `2006-03-${10 + (n % 19)}`, 30));
      await writer.ledger.current();
      await new Promise((resolve) => setImmediate(resolve));
    }
  })();
  const reports = [await verify(db), await verify(db), await verifyLedger(writer.ledger)];
  isDone = true;
  await writing;
  for (const report of reports) expect(report).toMatchObject(SOUND);
  expect(reports[2].events).toBeGreaterThan(reports[0].events);
});

test('on a rework that was cut short, before and after it is finished', async () => {
  const books = await crashingLedger(tempFolder());
  await books.given(start, manyCalls('ship', '2006-02-02', 1_200));
  books.crashBefore((_append, index) => index === 1);
  await expect(rerate(books, 'bgan-prepay-4m', (terms) => (terms.rating.voice.rates.fixed = '2'))).rejects.toThrow(
    'crash',
  );
  await books.ledger.current();
  expect(await verifyLedger(books.ledger)).toMatchObject({ ...SOUND, notes: WAITING });
  await books.ledger.recover();
  expect(await verifyLedger(books.ledger)).toMatchObject({ ...SOUND, notes: [] });
});

test('on a large write that was cut short after moving the clock, under a new edition', async () => {
  const books = await crashingLedger(tempFolder());
  await books.given(start);
  await rerate(books, 'bgan-prepay-4m', (terms) => (terms.rating.voice.rates.fixed = '2'), '2006-02-02T00:00:00Z');
  books.crashBefore((_append, index) => index === 1);
  const close = command('close-period', '2006-09-01', { account: 'ship' });
  await expect(books.send(manyCalls('ship', '2006-02-03'), close)).rejects.toThrow('crash');
  expect(await verifyLedger(books.ledger)).toMatchObject({ ...SOUND, notes: WAITING });
});

test('on usage and reversals in any order, over every family', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(
        fc.tuple(fc.constantFrom('ship', 'phone', 'van', 'camp', 'pool'), fc.nat(300), fc.nat(4_000), fc.boolean()),
        { minLength: 15, maxLength: 30 },
      ),
      async (records) => {
        const books = await testLedger({ db: copy() });
        for (const [n, [account, day, size, isReversed]] of records.entries()) {
          const at = new Date(Date.UTC(2006, 0, 20 + day)).toISOString();
          await books.given(
            account === 'pool'
              ? data(account, `r${n}`, at, 9 * size, { network: 'softbank' })
              : call(account, `r${n}`, at, size),
          );
          if (isReversed)
            await books.given(command('reverse-usage', '2006-12-01', { account, usage: `r${n}`, reason: 'wrong' }));
        }
        await books.given(command('issue-invoice', '2006-07-03', { distributor: 'dp-1', month: '2006-04' }));
        await books.ledger.current();
        expect(await verifyLedger(books.ledger)).toMatchObject(SOUND);
        await cleanUp();
      },
    ),
    { seed: 5, numRuns: 4, endOnFailure: true },
  ));

test('it tells its progress, adds up the balances, and stops when told to', async () => {
  const db = copy();
  const shares: number[] = [];
  const { flows } = await verify(db, { progress: (done, total) => shares.push(done / total) });
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect([shares[0] < 1, shares.at(-1)]).toEqual([true, 1]);
  const { balance, writtenOff } = (await (await testLedger({ db })).show('ship'))!;
  expect(flows).toContainEqual({
    unit: 'USD',
    deposited: '900.00',
    adjusted: '-1.50',
    used: '-12.21',
    fees: '0.00',
    writtenOff: `-${writtenOff}`,
    balance,
  });
  await expect(verify(db, { signal: AbortSignal.abort() })).rejects.toThrow(/aborted/);
});
