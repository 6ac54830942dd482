/** The list of running sessions, for those that any gateway reports. */
import { verifyLedger } from '../../../services/core/audit/verify';
import { airledger } from '../../support/cli';
import { command, opening, testLedger } from '../../support/ledger';
import { active, testServer, voice } from '../http/rig';

const MB = 1_048_576;
const data = (account: string, session: string, bytes: number, more = {}) =>
  command('report-session', undefined, { account, session, service: 'data', bytes, want: 5 * MB, ...more });

test('sessions are listed until they end or are abandoned, and a distributor sees its own', async () => {
  const { given, operator, distributor, producer, setNow, ledger } = await testServer();
  await given(active('ours'), active('theirs', '200', 'dp-2'), active('empty', '0'));
  await given(
    data('ours', 'long', 10 * MB, { holdSeconds: 7200 }),
    data('theirs', 'short', 0),
    data('empty', 'denied', 0),
  );
  await given(data('ours', 'over', MB), data('ours', 'recorded', MB), data('ours', 'undone', MB, { id: 'undone' }));
  await given(
    data('ours', 'over', 0, { want: undefined, final: true }),
    command('rate-usage', undefined, { account: 'ours', session: 'recorded', service: 'data', bytes: MB }),
    command('reverse-usage', undefined, { account: 'ours', usage: 'undone', reason: 'a test' }),
    command('report-session', '2006-07-10T11:59:00Z', {
      account: 'ours',
      session: 'long',
      service: 'data',
      bytes: 5 * MB,
    }),
  );
  const names = async (client: typeof operator, query = '') =>
    (await client.list(`/v1/sessions${query}`, 1)).map(({ session }) => session);
  expect([await names(operator), await names(distributor), await names(distributor, '?account=theirs')]).toEqual([
    ['long', 'short'],
    ['long'],
    [],
  ]);
  expect((await producer.get('/v1/sessions')).status).toBe(403);
  expect(await operator.list('/v1/sessions?account=ours')).toMatchObject([
    {
      startedAt: '2006-07-10T11:59:00.000Z',
      total: 10 * MB,
      granted: 5 * MB,
      cost: '71.50',
      unit: 'USD',
      radius: null,
    },
  ]);
  setNow('2006-07-10T12:16:00Z');
  expect(await names(operator)).toEqual(['long']);
  expect((await verifyLedger(ledger)).faults).toEqual([]);
});

test('an operator ends a session, which gives its hold back and is granted no more', async () => {
  const { given, send, show, operator, distributor } = await testServer();
  await given(
    active('a'),
    data('a', 's', MB),
    command('report-session', undefined, { account: 'a', session: 's', ...voice, seconds: 60, want: 60 }),
  );
  const end = (more = {}, client = operator) =>
    client.post('/v1/sessions/end', { account: 'a', session: 's', ...more });
  expect((await end({ service: 'data' }, distributor)).status).toBe(403);
  expect((await end()).body.message).toContain('"service" is missing');
  expect([(await end({ service: 'data' })).body, (await end()).body]).toEqual([
    { status: 'ended' },
    { status: 'ended' },
  ]);
  expect((await end()).body.message).toBe('account "a" has no running session "s"');
  expect(await show('a')).toMatchObject({ balance: '191.69', holds: [] });
  expect(await send(data('a', 's', 2 * MB))).toMatchObject([{ granted: 0, last: true }]);
});

test('the command line lists and ends them', async () => {
  const { given, db } = await testLedger();
  await given(
    opening({ a: 'bgan-prepay-12m' }),
    command('activate', undefined, { account: 'a', initialBalance: 200 }),
    data('a', 's', 5 * MB),
  );
  const run = (...args: string[]) => airledger([...args, '--db', db]);
  expect((await run('end-session', 'a', 's', '--dry-run')).status).toBe(0);
  expect((await run('sessions')).stdout).toMatch(/^a .* 5 MB +5 MB +35\.75 +USD/m);
  expect((await run('end-session', 'a', 's', '--json')).json()).toEqual([{ status: 'ended' }]);
  expect(await run('end-session', 'a', 's')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no running session'),
  });
});
