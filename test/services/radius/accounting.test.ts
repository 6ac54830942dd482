import fc from 'fast-check';
import { StoreUnavailableError } from '../../../infra/errors';
import { verifyLedger } from '../../../services/core/audit/verify';
import { command } from '../../support/ledger';
import { INTERIM, ON, POOL_SIM, SIM, START, STOP, rig, stopServers, until } from './rig';
import { type Fields, MB, exchange, packet, socketAt } from './router';
import { costOf, mb, settled, up } from './totals';

describe('accounting', () => {
  afterEach(stopServers);

  test.each([
    ['echoes the Class', true],
    ['echoes no Class', false],
  ])('a grant and its accounting are one session, on two servers, if the router %s', async (_how, echoes) => {
    const r = await rig({ client: { vendor: 'mikrotik' } });
    const other = await r.another();
    const accept = await r.access();
    const [{ session }] = await r.sessions();
    expect(await r.funds()).toMatchObject({ held: costOf(20) });
    const named = { class: echoes ? accept.class : undefined };
    await other.account(START, named);
    r.pass(60);
    await r.account(INTERIM, { ...named, seconds: 60, ...mb(5) });
    expect(await r.sessions()).toMatchObject([
      {
        session,
        account: 'ship',
        sim: SIM,
        total: 5 * MB,
        granted: 15 * MB,
        cost: '35.75',
        radius: { client: 'gateway', acctSessionId: 'c-1' },
      },
    ]);
    expect(await r.funds()).toMatchObject({ spent: costOf(5), held: costOf(15) });
    r.pass(60);
    await other.account(STOP, { ...named, seconds: 120, ...mb(15) });
    await settled(r, 15);
    expect((await verifyLedger(r.ledger)).faults).toEqual([]);
  });

  test('5, 10 and 15 MB cost 107.25 in any order, repeated, and sent at once to two servers', async () => {
    const steps = fc.shuffledSubarray([0, 1, 2, 3, 0, 1, 2, 3], { minLength: 8 });
    const r = await rig({ balance: 100_000 });
    const servers = [r, await r.another()];
    let runs = 0;
    await fc.assert(
      fc.asyncProperty(
        steps,
        fc.boolean(),
        fc.constantFrom('timestamp', 'delay', 'neither'),
        async (order, atOnce, dating) => {
          const [id, begin] = [`any-${++runs}`, r.stamp() - 180];
          const send = (step: number, index: number) =>
            servers[index % 2].account([START, INTERIM, INTERIM, STOP][step], {
              id,
              seconds: step * 60,
              ...mb(step * 5),
              timestamp: dating === 'timestamp' ? begin + step * 60 : undefined,
              delay: dating === 'delay' ? 180 - step * 60 + (index % 3) : undefined,
            });
          if (atOnce) await Promise.all(order.map(send));
          else for (const [index, step] of order.entries()) await send(step, index);
          await settled(r, 15 * runs);
        },
      ),
      { seed: 16, numRuns: 24, endOnFailure: true },
    );
    expect((await verifyLedger(r.ledger)).faults).toEqual([]);
  });

  test('5 GB on a pool are counted to the byte', async () => {
    const r = await rig();
    await r.account(INTERIM, { user: POOL_SIM, input: 4_000_000_000, output: 7 });
    await r.account(STOP, { user: POOL_SIM, inputGigawords: 1, input: 2 ** 30, output: 123 });
    const billed = (await r.history('fleet')).map((event: any) => event.outcome?.rating?.billed ?? 0);
    expect(billed.reduce((a, b) => a + b)).toBe(5 * 2 ** 30 + 123);
  });

  test('a retransmission is a duplicate whatever its delay, and a reused packet identifier is not', async () => {
    const r = await rig();
    const socket = await socketAt();
    const send = (fields: Fields) =>
      exchange(socket, r.server.acctPort, packet(4, { user: SIM, id: 'c', ...fields }, { identifier: 7 }));
    const timestamp = r.stamp();
    for (const delay of [0, 0, 5, 70, 75]) {
      r.pass(timestamp + delay - r.stamp());
      await send({ status: INTERIM, ...up(60, 5), timestamp, delay });
    }
    expect(await r.metric('accounting', 'duplicate')).toBe(3);
    await send({ status: STOP, ...up(135, 10), timestamp: r.stamp() });
    await settled(r, 10);
  });

  test('a report that waited is charged when it happened, unless its delay is absurd', async () => {
    const r = await rig();
    await r.account(STOP, up(60, 1, { delay: 7200, timestamp: 5 }));
    await r.account(STOP, up(60, 1, { id: 'c-2', delay: 1_149_000_000, timestamp: 4_000_000_000 }));
    const reports = (await r.history('ship')).filter(({ type }: any) => type === 'session-reported');
    expect(reports.map(({ at }: any) => at.slice(0, 19))).toEqual(['2006-06-05T08:00:00', '2006-06-05T10:00:00']);
  });

  test('two connections of one grant are both charged, and the Class names the SIM', async () => {
    const r = await rig();
    const named = { class: (await r.access({ imsi: SIM, user: 'captain' })).class, user: 'captain' };
    await Promise.all(['one', 'two'].map((id) => r.account(STOP, { ...named, id, ...mb(5) })));
    await settled(r, 10);
  });

  test("Accounting-On ends that router's sessions and grants, and not its neighbour's or later ones", async () => {
    const r = await rig();
    await r.access();
    await r.account(START, { id: 'lost', nasIdentifier: 'a', user: POOL_SIM });
    await r.account(START, { id: 'behind a proxy', nasIdentifier: 'b', user: POOL_SIM });
    await r.account(START, { id: 'other address', user: POOL_SIM }, '127.0.0.2');
    const [socket, on] = [await socketAt(), packet(4, { status: ON, nasIdentifier: 'a' })];
    r.pass(1);
    await exchange(socket, r.server.acctPort, on);
    expect(await r.funds()).toMatchObject({ held: '0.00' });
    await r.account(START, { id: 'later', nasIdentifier: 'a' });
    r.pass(3);
    await exchange(socket, r.server.acctPort, on);
    expect((await r.sessions()).map(({ radius }) => radius?.acctSessionId)).toEqual([
      'behind a proxy',
      'other address',
      'later',
    ]);
  });

  test('an idle session keeps its hold, and an abandoned one leaves the list', async () => {
    const r = await rig();
    for (const seconds of [600, 1200, 1800]) {
      await r.account(INTERIM, up(seconds, 5));
      r.pass(600);
    }
    expect([(await r.sessions()).length, (await r.funds()).held]).toEqual([1, costOf(20)]);
    r.pass(301);
    await settled(r, 5);
  });

  test('accounting for an unknown SIM waits in suspense, and a request for access does not', async () => {
    const r = await rig();
    const user = '901000000000001';
    expect((await r.access({ user })).code).toBe(3);
    expect(await r.suspense()).toEqual([]);
    for (const megabytes of [5, 5, 10]) await r.account(INTERIM, up(megabytes * 12, megabytes, { user }));
    await r.account(STOP, { user: undefined, ...mb(1) });
    const items = await r.suspense();
    expect(items.map(({ code }) => code)).toEqual(['unknown-sim', 'unknown-sim', 'invalid-command']);
    expect(items[0].source).toBe('RADIUS client gateway at 127.0.0.1, Acct-Session-Id c-1');
    await r.given(command('attach-sim', '2006-06-02', { account: 'ship', sim: user }));
    expect(await r.funds()).toMatchObject({ spent: costOf(10), uncovered: '0.00' });
  });

  test('nothing is answered while the store is down, and the retransmission is charged once', async () => {
    const r = await rig();
    await r.account(START);
    const down = jest.spyOn(r.ledger.log, 'append').mockRejectedValue(new StoreUnavailableError('the disk is full'));
    const [socket, stop, replies] = [
      await socketAt(),
      packet(4, { status: STOP, user: SIM, id: 'c-1', ...up(60, 5) }),
      jest.fn(),
    ];
    socket.on('message', replies).send(stop, r.server.acctPort, '127.0.0.1');
    await until(async () => (await r.metric('dropped', 'failed')) === 1);
    expect(r.server.problem()).toBe('RADIUS cannot reach the store');
    down.mockRestore();
    await exchange(socket, r.server.acctPort, stop);
    expect([replies.mock.calls.length, r.server.problem()]).toEqual([1, undefined]);
    await settled(r, 5);
  });
});
