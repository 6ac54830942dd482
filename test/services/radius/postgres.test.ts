import { verifyLedger } from '../../../services/core/audit/verify';
import { endSession } from '../../../services/core/ledger/end-session';
import { command } from '../../support/ledger';
import { type Postgres, startPostgres } from '../../support/postgres';
import { INTERIM, ON, POOL_SIM, SIM, START, STOP, rig, stopServers, until } from './rig';
import { MB, exchange, packet, socketAt } from './router';

describe('two servers on PostgreSQL', () => {
  let postgres: Postgres;
  beforeAll(async () => (postgres = await startPostgres()));
  afterAll(() => postgres.close());
  afterEach(stopServers);

  test('agree on sessions, answer nothing through an outage, and disconnect once', async () => {
    const r = await rig({ db: await postgres.createDatabase() });
    const other = await r.another();
    const both = (status: number, fields: object) =>
      Promise.all([r, other].map((server) => server.account(status, fields)));
    await r.access();
    await both(START, { nasIdentifier: '\0' });
    await both(INTERIM, { seconds: 60, input: 5 * MB });
    await both(INTERIM, { user: POOL_SIM, inputGigawords: 1, input: 1 });
    expect(await r.sessions()).toMatchObject([{ total: 5 * MB, cost: '35.75' }, { total: 2 ** 32 + 1 }]);

    await postgres.stop('crash');
    const [socket, replies] = [await socketAt(), jest.fn()];
    const stop = packet(4, { status: STOP, user: SIM, id: 'c-1', seconds: 180, input: 15 * MB });
    for (const bytes of [stop, packet(12, {})])
      socket.on('message', replies).send(bytes, r.server.acctPort, '127.0.0.1');
    await until(async () => (await r.metric('dropped', 'failed')) === 2);
    expect(replies).not.toHaveBeenCalled();
    await postgres.start();
    await exchange(socket, other.server.acctPort, stop);
    expect(await r.funds()).toEqual({ spent: '107.25', held: '0.00', uncovered: '0.00' });

    await r.account(START, { id: 'c-2' });
    await endSession(r.ledger, (await r.sessions())[0], 'operator');
    await other.given(command('suspend', undefined, { account: 'ship', reason: 'stolen' }));
    await until(async () => (await r.sessions()).every(({ disconnect }) => disconnect?.state === 'ack'));
    expect((await r.ledger.log.readAll(0, 1000)).filter(({ type }) => type === 'disconnect-sent')).toHaveLength(2);
    await other.account(ON);
    expect([await r.sessions(), (await verifyLedger(r.ledger)).faults]).toEqual([[], []]);
  });
});
