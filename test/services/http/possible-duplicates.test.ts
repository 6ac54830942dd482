import { command } from '../../support/ledger';
import { active, call, opened, testServer, times } from './rig';

const PATH = '/v1/possible-duplicates';
const idsIn = (found: any[]) => found.map(({ records }) => records.map(({ id }: any) => id).join(' '));

test('records alike but for their ids are listed in order of arrival, until one is reversed, kept or amended', async () => {
  const { operator, given } = await testServer();
  const at = '2006-07-04';
  await given(active('a'), active('b'));
  for (const id of ['z', 'x', 'y', 'w']) await given(call('a', at, 60, { id }));
  await given(
    call('a', at, 61),
    call('b', at),
    call('a', '2006-07-05'),
    command('rate-usage', at, { account: 'a', service: 'data', bytes: 60 }),
  );
  const [found, ...others] = await operator.list(PATH);
  expect([idsIn([found]), others]).toEqual([['z x y w'], []]);
  expect(found).toMatchObject({ account: 'a', service: 'voice', quantity: 60, measure: 'seconds', unit: 'USD' });
  expect(found.records[0]).toEqual({ id: 'z', sim: null, cost: '1.05', import: null });

  await given(command('reverse-usage', undefined, { account: 'a', usage: 'x', reason: 'a copy' }));
  await given(command('keep-usage', undefined, { account: 'a', usage: 'y' }));
  expect(idsIn(await operator.list(PATH))).toEqual(['z w']);
  await given(call('a', at, 90, { id: 'w', amendment: 1 }));
  expect(await operator.list(PATH)).toEqual([]);
});

test("two named SIMs of a pool are two devices, and two names of another account's SIM are one", async () => {
  const { operator, given } = await testServer();
  const attach = (account: string, sim: string) => command('attach-sim', '2006-06-02', { account, sim });
  const data = (id: string, at: string, where: object) =>
    command('rate-usage', at, { id, service: 'data', bytes: 1000, network: 'kddi', ...where });
  await given(
    opened('pool', 'data-pack'),
    active('a'),
    attach('pool', '1'),
    attach('pool', '2'),
    attach('a', '3'),
    attach('a', '4'),
  );
  await given(
    data('p1', '2006-07-01', { sim: '1' }),
    data('p2', '2006-07-01', { sim: '2' }),
    data('p3', '2006-07-01', { sim: '2' }),
    data('q1', '2006-07-02', { sim: '1' }),
    data('q2', '2006-07-02', { account: 'pool' }),
    ['3', '4'].map((sim) => command('rate-usage', '2006-07-03', { id: `s${sim}`, sim, service: 'sms' })),
  );
  expect(idsIn(await operator.list(PATH))).toEqual(['s3 s4', 'p2 p3', 'q1 q2']);
  expect(idsIn(await operator.list(`${PATH}?account=pool&from=2006-07-02`))).toEqual(['q1 q2']);
});

test('it pages, and reads only the records that share an instant', async () => {
  const { operator, given, ledger } = await testServer();
  const minute = (index: number) => new Date(Date.UTC(2006, 6, 1, 0, index)).toISOString();
  await given(
    active('a', '9999'),
    times(1000, (index) => call('a', minute(index))),
    times(250, (index) => call('a', minute(index * 4))),
  );
  await ledger.current();
  const [readEvents, readStreams] = [jest.spyOn(ledger.log, 'readEvents'), jest.spyOn(ledger.log, 'readStreams')];
  expect((await operator.list(PATH, 110)).map(({ at }) => at)).toEqual(times(250, (index) => minute(index * 4)));
  expect(readEvents.mock.calls.flat(2)).toHaveLength(500);
  expect(readStreams.mock.calls.flat(2).filter(({ stream }) => stream.startsWith('account'))).toEqual([]);
});
