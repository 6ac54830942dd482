import fc from 'fast-check';
import { command } from '../../support/ledger';
import { INTERIM, POOL_SIM, SIM, rig, stopServers, until } from './rig';
import { MB, SECRET, exchange, packet, socketAt } from './router';

describe('access', () => {
  afterEach(stopServers);

  test('grants come from available funds, and never as a limit of zero', async () => {
    const r = await rig({ balance: '178.75', client: { vendor: 'mikrotik' } });
    const first = await r.access({ proxyState: 'hop' });
    expect(first).toMatchObject({ code: 2, vendors: { '14988/17': 20 * MB } });
    expect([first.get(27)?.readUInt32BE(), first.get(85)?.readUInt32BE(), String(first.get(33))]).toEqual([
      86_400,
      60,
      'hop',
    ]);
    expect((await r.access()).vendors).toEqual({ '14988/17': 5 * MB });
    expect(await r.access()).toMatchObject({ code: 3, message: 'Insufficient funds: please top up', types: [80, 18] });
    expect(await r.sessions()).toHaveLength(2);
  });

  test.each([
    ['mikrotik', 5 * 2 ** 30, { '14988/17': 2 ** 30, '14988/18': 1 }],
    ['chilli', 2 ** 33, { '14559/3': 2 ** 32 - 1, '14559/23': 1 }],
    ['chilli', 2 ** 32, { '14559/3': 2 ** 32 - 1 }],
    [undefined, MB, {}],
  ])('%s is told of a grant of %d bytes', async (vendor, grantBytes, vendors) => {
    const r = await rig({ client: { vendor, grantBytes } });
    expect((await r.access({ user: POOL_SIM })).vendors).toEqual(vendors);
  });

  test('the SIM is the IMSI, else the calling station, else the user, unless the client chooses', async () => {
    const codes = async (client: object) => {
      const r = await rig({ client });
      const tries = [
        { imsi: SIM, callingStation: '1', user: '2' },
        { callingStation: `+${SIM}\0`, user: '2' },
        { callingStation: '1', user: SIM },
      ];
      return Promise.all(tries.map(async (fields) => (await r.access(fields)).code));
    };
    expect([await codes({}), await codes({ simFrom: 'user-name' })]).toEqual([
      [2, 2, 3],
      [3, 3, 2],
    ]);
  });

  test('each rejection says why', async () => {
    const r = await rig({ client: { network: undefined } });
    await r.given(command('suspend', undefined, { account: 'ship', reason: 'unpaid' }));
    const users = [SIM, POOL_SIM, 'nobody', undefined, 'a\nb', 'é'.repeat(120)];
    expect(await Promise.all(users.map(async (user) => (await r.access({ user })).message))).toEqual([
      'Service is barred on this account',
      'The plan has no rate for this data',
      ...Array(4).fill('Unknown SIM'),
    ]);
    expect([await r.suspense(), await r.sessions()]).toEqual([[], []]);
  });

  test('a retransmission gets the same grant from any server, and an old copy is judged afresh', async () => {
    const r = await rig();
    const [socket, request, other] = [await socketAt(), packet(1, { user: SIM }), await r.another()];
    const first = await exchange(socket, r.server.authPort, request);
    r.pass(5);
    expect((await exchange(socket, other.server.authPort, request)).class).toEqual(first.class);
    expect(await r.funds()).toMatchObject({ held: '143.00' });
    await r.given(command('suspend', undefined, { account: 'ship', reason: 'unpaid' }));
    r.pass(120);
    expect((await exchange(socket, r.server.authPort, request)).code).toBe(3);
  });

  test('Status-Server is answered on both ports', async () => {
    const { server } = await rig();
    const ask = async (port: number) => (await exchange(await socketAt(), port, packet(12, {}))).code;
    expect([await ask(server.authPort), await ask(server.acctPort)]).toEqual([2, 5]);
  });

  test('a client may be excused the Message-Authenticator, but not with Proxy-State or a wrong one', async () => {
    const r = await rig({ client: { requireMessageAuthenticator: false } });
    const socket = await socketAt();
    socket.send(packet(1, { user: SIM, proxyState: 'x' }, { signed: false }), r.server.authPort, '127.0.0.1');
    socket.send(packet(1, { user: SIM }, { secret: 'wrong' }), r.server.authPort, '127.0.0.1');
    expect((await exchange(socket, r.server.authPort, packet(1, { user: SIM }, { signed: false }))).code).toBe(2);
    expect([await r.metric('dropped', 'unsigned'), await r.metric('dropped', 'wrong-secret')]).toEqual([1, 1]);
  });

  test('what cannot be trusted is dropped, counted, and logged once', async () => {
    const r = await rig();
    const { authPort, acctPort } = r.server;
    const report = { status: INTERIM, user: SIM, id: 'c', input: MB };
    const bad: [string, number, Buffer, string?][] = [
      ['unknown-client', authPort, packet(1, { user: SIM }), '127.0.0.9'],
      ['wrong-secret', authPort, packet(1, { user: SIM }, { secret: 'wrong' })],
      ['wrong-secret', acctPort, packet(4, report, { secret: 'wrong' })],
      ['unsigned', authPort, packet(1, { user: SIM }, { signed: false })],
      ['unsigned', acctPort, packet(12, {}, { signed: false })],
      ['wrong-port', authPort, packet(4, report)],
      ['malformed', acctPort, packet(4, report).subarray(0, 30)],
      ['malformed', acctPort, packet(4, { ...report, input: 'short' })],
      ['malformed', acctPort, packet(4, { ...report, id: undefined })],
    ];
    const [before, replies, expected] = [await r.ledger.log.lastPosition(), jest.fn(), {} as Record<string, number>];
    for (const [reason, port, bytes, from] of bad) {
      const socket = (await socketAt(from)).on('message', replies);
      for (let copy = 0; copy < 10; copy++) socket.send(bytes, port, '127.0.0.1');
      expected[reason] = (expected[reason] ?? 0) + 10;
      await until(async () => (await r.metric('dropped', reason)) === expected[reason]);
    }
    expect(replies).not.toHaveBeenCalled();
    expect(
      (await r.ledger.log.readAll(before, 100)).filter(({ stream }) => /^(radius|account|suspense)/.test(stream)),
    ).toEqual([]);
    expect(r.logged.flatMap((line) => JSON.parse(line).reason ?? [])).toEqual(Object.keys(expected));
    await r.access();
    expect(JSON.stringify([r.logged, await r.ledger.log.readAll(0, 1000)])).not.toContain(SECRET);
  });

  test('more packets than may wait are dropped', async () => {
    const r = await rig({ maxWaiting: 2 });
    const [socket, replies] = [await socketAt(), jest.fn()];
    socket.on('message', replies);
    await r.ledger.exclusively(async () => {
      for (let count = 0; count < 5; count++) socket.send(packet(1, { user: SIM }), r.server.authPort, '127.0.0.1');
      await until(async () => (await r.metric('dropped', 'overloaded')) === 3);
    });
    await until(() => replies.mock.calls.length === 2);
  });

  test('a signed packet with any values is answered or called malformed, and never fails', async () => {
    const r = await rig();
    const bytes = fc.uint8Array({ maxLength: 40 }).map((array) => Buffer.from(array));
    const number = fc.oneof(fc.nat(200), fc.integer({ min: 0, max: 2 ** 32 - 1 }));
    const numbers = Object.fromEntries(
      ['seconds', 'timestamp', 'delay', 'input', 'outputGigawords', 'nasAddress'].map((name) => [name, number]),
    );
    const fields = fc.record(
      {
        status: fc.nat(8),
        id: fc.oneof(fc.constant('c'), bytes),
        user: fc.oneof(fc.constantFrom(SIM, POOL_SIM), bytes),
        class: bytes,
        vendor: bytes,
        nasIdentifier: bytes,
        ...numbers,
      },
      { requiredKeys: ['status', 'id', 'user'] },
    );
    const [socket, replies] = [await socketAt(), jest.fn()];
    socket.on('message', replies);
    const dropped = async () => (await r.metric('dropped', 'malformed')) + (await r.metric('dropped', 'failed'));
    for (const [index, one] of fc.sample(fields, { seed: 16, numRuns: 150 }).entries()) {
      r.pass(7);
      socket.send(packet(index % 5 ? 4 : 1, one), index % 5 ? r.server.acctPort : r.server.authPort, '127.0.0.1');
      if (index % 25 === 24) await until(async () => replies.mock.calls.length + (await dropped()) === index + 1);
    }
    expect(r.logged.filter((line) => line.includes('"failed"'))).toEqual([]);
    expect(replies.mock.calls.length).toBeGreaterThan(120);
    expect((await r.suspense()).filter(({ code }) => code === 'id-conflict')).toEqual([]);
    expect(await r.sessions()).not.toEqual([]);
  });
});
