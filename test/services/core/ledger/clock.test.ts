import { active, counted, testServer, times, until } from '../../http/rig';

const ticking = { clock: true, tickMs: 10 };
const rulesOf = (events: any[]) => events.filter(({ rule }) => rule).map(({ at, by }) => `${at.slice(0, 10)} ${by}`);

test('a rule fires at its instant and not before', async () => {
  const { given, setNow, history, ledger } = await testServer(ticking);
  await given(active('a'));
  setNow('2006-09-30T23:59:59.999Z');
  const turns = jest.spyOn(ledger, 'current');
  await until(() => turns.mock.calls.length >= 2);
  expect(rulesOf(await history('a'))).toEqual([]);
  setNow('2006-10-01T00:00:00Z');
  await until(async () => rulesOf(await history('a')).length);
  expect(rulesOf(await history('a'))).toEqual(['2006-10-01 system']);
});

test('after downtime, two servers catch up, and fire each rule once', async () => {
  const before = await testServer();
  await before.given(times(450, (index) => active(`a-${index}`)).flat());
  await before.close();
  const servers = [await testServer({ ...ticking, db: before.db }), await testServer({ ...ticking, db: before.db })];
  for (const { setNow } of servers) setNow('2006-12-01');
  const { auditor } = servers[0];
  await until(async () => (await auditor.read('/v1/overview')).accounts.lapsed === 450);
  expect(counted(rulesOf(await auditor.list('/v1/events', 1_000)))).toEqual({
    '2006-10-01 system': 450,
    '2006-11-01 system': 450,
  });
});

test('it goes on after a failure, and counts it', async () => {
  const { given, setNow, ledger, show, auditor } = await testServer(ticking);
  await given(active('a'));
  jest.spyOn(ledger.log, 'append').mockRejectedValueOnce(new Error('the disk blinked'));
  setNow('2006-10-02');
  await until(async () => (await show('a'))?.status === 'grace');
  expect((await auditor.get('/metrics')).text).toMatch(/^airledger_clock_failures_total 1$/m);
});
