import { fingerprintOf } from '../../../../domain/commands/fingerprint';
import { airledger } from '../../../support/cli';
import { command, opening, testLedger } from '../../../support/ledger';
import { sealsOf } from '../../../support/seals';
import { keptHistory } from './kept';
import { eventsIn, forge, inLog, inStore, verify } from './tampering';

const copy = keptHistory();
const seals = (db: string) => inStore(db, ({ log }) => sealsOf(log));
const skipped = ({ checks }: any) => checks.flatMap(({ check, status }: any) => (status === 'skipped' ? check : []));
const call = (account: string, minute: number, id = `${account}-${minute}`) =>
  command('rate-usage', new Date(Date.UTC(2006, 5, 2, 0, minute)).toISOString(), {
    id,
    account,
    service: 'voice',
    destination: 'fixed',
    seconds: 60,
  });

async function ledgerWith(names: string[], initialBalance: number) {
  const ledger = await testLedger();
  await ledger.given(
    opening(Object.fromEntries(names.map((name) => [name, 'bgan-prepay-12m']))),
    names.map((account) => command('activate', '2006-06-01', { account, initialBalance })),
  );
  return ledger;
}

/** Account `a` has run dry by the seal, and a record after it is late and changes a sealed one. */
async function sealedThenLate() {
  const { db, given, close } = await ledgerWith(['a', 'b'], 3);
  await given([10, 20, 30].flatMap((minute) => [call('a', minute), call('b', minute)]));
  const since = (await verify(db)).seal!;
  await given(call('a', 15));
  await close();
  return { db, since };
}

test('a sound log passes since any of its seals, and gets the same seal', async () => {
  const db = copy();
  const all = await seals(db);
  for (const since of all.filter((_seal, index) => (all.length - 1 - index) % 5 === 0))
    expect([since, await verify(db, { since })]).toMatchObject([since, { faults: [], seal: all.at(-1) }]);
});

test('only accounts with new events are decided afresh, and the report says what was left out', async () => {
  const { db, since } = await sealedThenLate();
  const [report] = (await airledger(['verify', '--db', db, '--since', since, '--json'])).json();
  expect(report).toMatchObject({ ok: true, accounts: 1, flows: [], seal: (await verify(db)).seal });
  expect(report.notes).toEqual([expect.stringMatching(/sealed events are unchanged/)]);
  expect(skipped(report)).toEqual(['invoices', 'read-models']);
});

test('a new invoice has everything checked', async () => {
  const db = copy();
  const since = (await seals(db))[eventsIn(db).findLastIndex(({ stream }) => stream === 'invoices-main')];
  const report = await verify(db, { since });
  expect([report.ok, skipped(report), report.notes.at(-1)]).toEqual([true, [], expect.stringMatching(/everything/)]);
});

test('a sealed record that is edited is found, whether or not its chain is hashed anew', async () => {
  const { db, since } = await sealedThenLate();
  inLog(db, (log) => log.exec(`UPDATE events SET data = replace(data, '"b-20"', '"b-21"')`));
  expect((await verify(db, { since })).faults).toMatchObject([{ check: 'chain', stream: 'account-b' }]);
  forge(db, () => undefined);
  expect((await verify(db, { since })).faults).toMatchObject([{ check: 'seal' }]);
});

test('a sealed record that a new one should have corrected is found', async () => {
  const { db, since } = await sealedThenLate();
  forge(db, (events) => events.filter(({ correction }) => correction?.of.command?.id !== 'a-30'));
  const { revision } = eventsIn(db).find((event) => event.command?.id === 'a-30');
  expect((await verify(db, { since })).faults).toContainEqual(
    expect.objectContaining({ check: 'decisions', stream: 'account-a', revision }),
  );
});

test('a new record with the id of a sealed one is found', async () => {
  const { db, given, close } = await ledgerWith(['a'], 100);
  await given(call('a', 1));
  const since = (await verify(db)).seal!;
  await given(call('a', 2));
  await close();
  forge(db, (events) => {
    const event = events.find((each) => each.command?.id === 'a-2');
    event.command.id = 'a-1';
    event.fingerprint = fingerprintOf(event.command);
  });
  expect((await verify(db, { since })).faults).toMatchObject([
    { check: 'commands', message: expect.stringMatching(/accepts command "a-1", which event \d+ had accepted/) },
  ]);
});

test('a log long enough for other threads, with an account too long for memory, gets the report of one thread', async () => {
  const { db, given, close } = await ledgerWith(['long', 'x', 'y'], 10_000);
  const minutes = (count: number) => Array.from({ length: count }, (_, minute) => minute);
  await given(minutes(11_000).map((minute) => call('long', 2 * minute)));
  await given(minutes(5_000).flatMap((minute) => [call('x', minute), call('y', minute)]));
  const since = (await seals(db)).at(-1)!;
  await given(call('long', 18_001));
  await close();
  const onThreads = async (...flags: string[]) =>
    (await airledger(['verify', '--db', db, '--json', ...flags])).json()[0];

  expect(await onThreads()).toEqual({ ...(await verify(db)), ok: true, accounts: 3 });
  forge(db, (events) => void (events.find((event) => event.command?.id === 'long-18001').outcome.rating.billed = 1));
  const fault = { check: 'decisions', message: expect.stringMatching(/records 1 for rating.billed/) };
  expect((await onThreads()).faults).toMatchObject([fault]);
  expect((await onThreads('--since', since)).faults).toMatchObject([fault]);
});
