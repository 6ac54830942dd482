import { verifyLedger } from '../../../services/core/audit/verify';
import { endSession } from '../../../services/core/ledger/end-session';
import { command, testLedger } from '../../support/ledger';
import { INTERIM, POOL_SIM, type Rig, SIM, START, STOP, rig, stopServers, until } from './rig';
import { MB } from './router';

const answered = (r: Rig, state: string) => until(async () => (await r.sessions())[0]?.disconnect?.state === state);
const endFirst = async (r: Rig) => endSession(r.ledger, (await r.sessions())[0], 'operator');
const sent = async (r: Rig) => (await r.ledger.log.readAll(0, 1000)).filter(({ type }) => type === 'disconnect-sent');

describe('cut-off', () => {
  afterEach(stopServers);

  test('when funds end, one of two servers sends the request, retries it, and records the answer', async () => {
    const r = await rig({ balance: 40 });
    await r.another();
    r.peer.answer = (count) => [undefined, 'forged' as const, 'ack' as const][count - 1];
    const id = Buffer.from([0, 200, 37, 65]);
    await r.account(START, { id, framedAddress: 0x0a000007, nasAddress: 0x0a000001 });
    await r.account(INTERIM, { id, seconds: 60, input: 5 * MB });
    expect(await r.sessions()).toMatchObject([{ denied: null, disconnect: null }]);
    await r.account(INTERIM, { id, seconds: 120, input: 6 * MB + 1 });
    await answered(r, 'ack');
    expect(await r.sessions()).toMatchObject([
      { denied: 'insufficient-funds', disconnect: { reason: 'insufficient-funds' } },
    ]);
    expect([r.peer.requests.length, (await sent(r)).length]).toEqual([3, 1]);
    const [{ code, get }] = r.peer.requests;
    expect([code, get(44), String(get(1)), get(8)?.join('.'), get(4)?.join('.')]).toEqual([
      40,
      id,
      SIM,
      '10.0.0.7',
      '10.0.0.1',
    ]);
    await r.account(STOP, { id, seconds: 121, input: 6 * MB + 1 });
    expect(await r.sessions()).toEqual([]);
    expect((await verifyLedger(r.ledger)).faults).toEqual([]);
  });

  test.each([
    ['barred', command('suspend', undefined, { account: 'ship', reason: 'stolen' })],
    ['insufficient-funds', command('adjust-balance', undefined, { account: 'ship', amount: -1000, reason: 'refund' })],
  ])('%s through another process, it is cut off before its next report', async (reason, cause) => {
    const r = await rig();
    await r.account(START);
    await r.account(START, { user: POOL_SIM });
    await (await testLedger({ db: r.db, now: r.ledger.now })).given(cause);
    await answered(r, 'ack');
    expect((await r.sessions()).map(({ disconnect }) => disconnect?.reason)).toEqual([reason, undefined]);
  });

  test('an account that lapses by the calendar is cut off', async () => {
    const r = await rig({ balance: 100 });
    r.pass(Date.parse('2007-06-30T23:59:00Z') / 1000 - r.stamp());
    await r.given(command('adjust-balance', undefined, { account: 'ship', amount: 20, reason: 'goodwill' }));
    await r.account(START);
    expect(await r.sessions()).toMatchObject([{ denied: null }]);
    r.pass(120);
    await answered(r, 'ack');
    expect([(await r.show('ship'))?.status, (await r.sessions())[0].disconnect?.reason]).toEqual(['lapsed', 'barred']);
  });

  test('a SIM at its cap is cut off, and a router that refuses is asked again at its next report', async () => {
    const r = await rig();
    await r.given(command('set-cap', undefined, { account: 'fleet', sim: POOL_SIM, bytes: MB }));
    r.peer.answer = (count) => (count === 1 ? { errorCause: 501 } : 'ack');
    await r.account(INTERIM, { user: POOL_SIM, input: 2 * MB });
    await answered(r, 'nak');
    expect((await r.sessions())[0].disconnect).toMatchObject({ reason: 'cap-reached', errorCause: 501 });
    r.pass(60);
    await r.account(INTERIM, { user: POOL_SIM, input: 3 * MB });
    await answered(r, 'ack');
    expect([await r.metric('disconnects', 'nak'), r.peer.requests.length >= 2]).toEqual([1, true]);
  });

  test("silence is recorded, and an operator's second request is sent too", async () => {
    const r = await rig({ waitsMs: [20, 20] });
    r.peer.answer = () => undefined;
    await r.account(START);
    expect(await endFirst(r)).toBe('requested');
    await answered(r, 'none');
    r.pass(1);
    await endFirst(r);
    await until(async () => (await r.metric('disconnects', 'none')) === 2);
    await until(() => r.peer.requests.length === 4);
  });

  test('a request whose server stopped is taken over by another', async () => {
    const r = await rig({ waitsMs: [60_000] });
    r.peer.answer = (count) => (count > 1 ? 'ack' : undefined);
    await r.account(START);
    await endFirst(r);
    await until(() => r.peer.requests.length === 1);
    await r.server.stop();
    await r.another();
    r.pass(46);
    await answered(r, 'ack');
  });

  test.each([
    ['does not know it', {}],
    ['takes no Disconnect-Request', { disconnectPort: 'none' }],
  ])('a session is ended in the ledger if its router %s', async (_how, client) => {
    const r = await rig({ client });
    r.peer.answer = () => ({ errorCause: 503 });
    await r.account(INTERIM, { input: 5 * MB });
    await endFirst(r);
    await until(async () => (await r.sessions()).length === 0);
    expect(await r.funds()).toEqual({ spent: '35.75', held: '0.00', uncovered: '0.00' });
  });

  test('a session that was taken to be over is cut off once nothing pays for it', async () => {
    const r = await rig({ balance: 40 });
    await r.account(START);
    await r.account(7);
    await r.account(INTERIM, { input: 10 * MB });
    await until(async () => (await r.metric('disconnects', 'ack')) === 1);
  });

  test('a grant that an operator ends is given back, and a Start after it is a session of its own', async () => {
    const r = await rig();
    const accept = await r.access();
    expect(await endFirst(r)).toBe('ended');
    expect(await r.funds()).toMatchObject({ held: '0.00' });
    await r.account(START, { class: accept.class });
    expect(await r.sessions()).toMatchObject([{ granted: 20 * MB, radius: { acctSessionId: 'c-1' } }]);
  });
});
