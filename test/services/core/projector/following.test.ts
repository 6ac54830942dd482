import { join } from 'node:path';
import { openStore } from '../../../../infra/store';
import { verifyLedger } from '../../../../services/core/audit/verify';
import { Projector } from '../../../../services/core/projector/projector';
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
