import { command } from '../../support/ledger';
import { active, call, counted, opened, pins, testServer, times } from './rig';

const DRY = '/v1/commands?dryRun=true';
const topUp = (account: string, pin: string | number) => command('top-up', undefined, { account, pin: String(pin) });

test('by parameter, field or wrapper, it gives what the real command then does, and records nothing', async () => {
  const { operator, given, ledger, show } = await testServer();
  await given(active('a'), call('a', '2006-07-01', 60, { id: 'cdr-1' }));
  const [before, position] = [await show('a'), await ledger.log.lastPosition()];
  const amended = call('a', '2006-07-01', 120, { id: 'cdr-1', amendment: 1 });
  const lost = call('nobody', '2006-07-01');

  const { body } = await operator.post(DRY, amended);
  expect((await operator.send({ ...amended, dryRun: true })).body).toEqual(body);
  const { dryRun, preview, ...result } = body;
  const many = { results: [result, expect.objectContaining({ code: 'unknown-account' })], dryRun: true };
  expect((await operator.post(DRY, [amended, lost])).body).toMatchObject(many);
  expect((await operator.send({ commands: [amended, lost], dryRun: true })).body).toMatchObject(many);
  expect((await operator.send({ dryRun: true, commands: [amended] })).body.preview).toEqual(preview);
  expect((await operator.post(DRY, lost)).body).toMatchObject({ status: 404, code: 'unknown-account', dryRun: true });
  for (const sent of [
    { ...amended, dryRun: 'yes' },
    { commands: [amended], dryRun: 1 },
    { commands: [amended], dryrun: true },
    { dryRun: 'true', commands: [amended] },
  ])
    expect((await operator.send(sent)).status).toBe(400);
  expect(await ledger.log.lastPosition()).toBe(position);

  expect((await operator.send({ ...amended, dryRun: false })).body).toEqual(result);
  expect([dryRun, preview.accounts]).toEqual([true, [{ account: 'a', before, after: await show('a') }]]);
  expect(preview.charges).toEqual([
    {
      distributor: 'dp-1',
      account: 'a',
      kind: 'usage',
      month: '2006-07',
      currency: 'USD',
      before: '1.05',
      after: '2.10',
      amount: '1.05',
    },
  ]);
});

test('an opening has no before, its reversal no after, and a transfer moves charges', async () => {
  const { operator, given } = await testServer();
  await given(active('a'), call('a', '2006-07-04'), { ...opened('b'), id: 'open-b' });
  const { preview } = (
    await operator.post(DRY, [
      opened('c'),
      command('reverse-command', undefined, { account: 'b', command: 'open-b', reason: 'a slip' }),
      command('transfer-account', '2006-07-01', { account: 'a', distributor: 'dp-2' }),
    ])
  ).body;
  const sides = preview.accounts.map(
    ({ account, before, after }: any) => `${account} ${before?.distributor} ${after?.distributor}`,
  );
  expect(sides.sort()).toEqual(['a dp-1 dp-2', 'b dp-1 undefined', 'c undefined dp-1']);
  expect(preview.charges.map(({ distributor, amount }: any) => `${distributor} ${amount}`)).toEqual([
    'dp-1 -1.05',
    'dp-2 1.05',
  ]);
});

test("it is no way round a key's scope", async () => {
  const { producer, distributor, given } = await testServer();
  await given(active('mine'), opened('theirs', 'bgan-3m', 'dp-2'), pins(['111122223333']));
  const nothing = { accountCount: 0, accounts: [], charges: [] };
  expect((await producer.post(DRY, call('mine', '2006-07-04'))).body).toMatchObject({ cost: '1.05' });
  expect((await producer.post(DRY, call('mine', '2006-07-04'))).body.preview).toEqual(nothing);
  const sent = [
    command('activate', undefined, { account: 'theirs' }),
    command('suspend', undefined, { account: 'mine' }),
  ];
  const { body } = await distributor.post(DRY, sent);
  expect([body.results.map(({ code }: any) => code), body.preview]).toEqual([
    ['unknown-account', 'forbidden'],
    nothing,
  ]);
  const real = topUp('mine', '111122223333');
  expect((await distributor.post(DRY, real)).body.preview.accounts).toMatchObject([{ after: { balance: '400.00' } }]);
  expect((await distributor.send(real)).body.status).toBe('accepted');
});

test('its wrong PINs count with real ones, however they are mixed', async () => {
  const { distributor, given } = await testServer();
  await given(active('a'), pins(['111122223333']));
  const guesses = await Promise.all(
    times(8, (index) =>
      distributor.post(
        index % 2 ? DRY : '/v1/commands',
        times(2, (more) => topUp('a', 1000 + 2 * index + more)),
      ),
    ),
  );
  const codes = guesses.flatMap(({ body }) => body.results ?? body).map(({ code }) => code);
  expect(counted(codes)).toEqual({ 'invalid-pin': 5, 'rate-limited': 11 });
  expect((await distributor.post(DRY, topUp('a', '111122223333'))).status).toBe(429);
});
