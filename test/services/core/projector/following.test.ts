import { join } from 'node:path';
import { openStore } from '../../../../infra/store';
import { verifyLedger } from '../../../../services/core/audit/verify';
import { Dispatcher } from '../../../../services/core/projector/dispatcher';
import { Projector } from '../../../../services/core/projector/projector';
import { latestAccounts } from '../../../../services/core/reports/latest';
import { command, helpersFor, opening, testLedger } from '../../../support/ledger';

const sms = (account: string, at = '2006-07-01') => command('rate-usage', at, { account, service: 'sms' });
const activate = (account: string) => command('activate', '2006-06-01', { account, initialBalance: 100_000 });

/** Its projector's thread runs compiled code. */
async function threadedLedger() {
  const { Ledger } = jest.requireActual<any>(join(__dirname, '../../../../dist/services/core/ledger/ledger.js'));
  const { db, close } = await testLedger();
  await close();
  return helpersFor(await Ledger.open({ db }, { projectorThread: 'when-busy' }));
}

test('a run that follows the log takes in what is appended meanwhile, until it is not wanted', async () => {
  const { db, given } = await testLedger();
  await given(opening({ sim: 'bgan-prepay-4m' }), activate('sim'));
  await given(sms('sim'));
  const { log, readDb } = await openStore({ db });
  const start = await log.lastPosition();
  const sent: Promise<unknown>[] = [];
  const reached = await new Projector(log, readDb).follow(() => sent.length < 2 && sent.push(given(sms('sim'))) > 0);
  await Promise.all(sent);
  expect(reached).toBe(start + 2);
  await Promise.all([log.close(), readDb.close()]);
});

test('a run that is stopped takes in what came while it was folding, so that no second commit is needed', async () => {
  const { db, given } = await testLedger();
  await given(opening({ sim: 'bgan-prepay-4m' }), activate('sim'));
  await given(sms('sim'));
  const { log, readDb } = await openStore({ db });
  const start = await log.lastPosition();
  const readAll = log.readAll.bind(log);
  jest.spyOn(log, 'readAll').mockImplementationOnce(async (after, limit) => {
    const page = await readAll(after, limit);
    await given(sms('sim'));
    return page;
  });
  expect(await new Projector(log, readDb).follow(() => false)).toBe(start + 1);
  await Promise.all([log.close(), readDb.close()]);
});

test('rows that are written between the pauses of one run are those of a fresh fold', async () => {
  const { db, given, ledger, charges } = await testLedger();
  await given(opening({ sim: 'bgan-prepay-4m' }), activate('sim'));
  await ledger.current();
  const send = (at: string) => given(Array.from({ length: 20 }, () => sms('sim', at)));
  const days = ['2006-07-03', '2006-10-04', '2006-07-02'];
  await send('2006-07-01');
  const { log, readDb } = await openStore({ db });
  const writes = jest.spyOn(Dispatcher.prototype as any, 'writeGathered');
  await new Projector(log, readDb, () => send(days.shift()!)).follow(() => days.length > 0);
  expect(writes).toHaveBeenCalledTimes(4);
  writes.mockRestore();
  // 60 messages at 0.38, and the rest of the minimum of 200.
  expect(await charges()).toMatchObject({ 'sim usage 2006-07': '22.80', 'sim shortfall 2006-09': '177.20' });
  expect((await verifyLedger(ledger)).faults).toEqual([]);
  await Promise.all([log.close(), readDb.close()]);
});

test('a run that follows a growing log gives up its turn to a projector that is waiting', async () => {
  const { db, given } = await testLedger();
  await given(opening({ sim: 'bgan-prepay-4m' }), activate('sim'));
  await given(sms('sim'));
  const stores = [await openStore({ db }), await openStore({ db })];
  const [first, second] = stores.map(({ log, readDb }) => new Projector(log, readDb));
  const sent: Promise<unknown>[] = [];
  const following = first!.follow(() => sent.push(given(sms('sim'))) > 0);
  await new Promise((resolve) => setTimeout(resolve, 50));
  await Promise.all([second!.catchUp(), following]);
  await Promise.all(sent);
  // It looks once in each pause. A second has room for 9 of those, and its longest turn for 66.
  expect(sent.length).toBeLessThanOrEqual(12);
  await Promise.all(stores.flatMap(({ log, readDb }) => [log.close(), readDb.close()]));
});

test('one account is read, and its owner known, while the read models cannot be written', async () => {
  const { db, given, show, ledger } = await testLedger();
  await given(opening({ sim: 'bgan-prepay-4m' }), activate('sim'));
  await ledger.current();
  const { log, readDb } = await openStore({ db });
  await readDb.write(async () => {
    await given(sms('sim'));
    expect(await show('sim', '2006-07-02')).toMatchObject({ balance: '99999.62' });
    expect((await latestAccounts(ledger, ['sim', 'nobody'])).get('sim')?.head.distributor).toBe('dp-1');
  });
  await Promise.all([log.close(), readDb.close()]);
});

test('a query sees every write while the thread follows long work, and the rows are those of a fresh fold', async () => {
  const { given, ledger, charges } = await threadedLedger();
  const names = Array.from({ length: 2_500 }, (_, n) => `sim-${n}`);
  await given(opening(Object.fromEntries(names.map((name) => [name, 'bgan-prepay-4m']))), names.map(activate));
  for (const at of ['2006-07-03', '2006-07-04', '2006-07-02']) await given(names.map((name) => sms(name, at)));
  expect((await charges())['sim-2499 usage 2006-07']).toBe('1.14');
  await given(command('close-period', '2006-10-01'));
  await given(names.map((name) => sms(name)));
  expect((await charges())['sim-1200 shortfall 2006-09']).toBe('198.48');
  expect((await verifyLedger(ledger)).faults).toEqual([]);
});
