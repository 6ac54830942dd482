/** The real client against the STAND-IN, which fails on request. None of this has a real server behind it. */
import { setTimeout as sleep } from 'node:timers/promises';
import { LedgerError, StoreUnavailableError } from '../../../infra/errors';
import { MAX_CALLS } from '../../../infra/eventstore/connection';
import { openEventStoreLog } from '../../../infra/eventstore/log';
import { NO_STREAM, type EventLog } from '../../../infra/log/event-log';
import { append, drain, eventually, range, streamValues, valuesOf } from '../../contract/events';
import { StandIn, type Failure } from '../../support/eventstore/stand-in';

const FAILURES: Failure[] = ['ABORTED', 'UNAVAILABLE', 'UNKNOWN', 'CANCELLED', 'hang'];
const SHORT = '&requestDeadline=1500';

let cluster: StandIn;
let log: EventLog;
const opened: EventLog[] = [];

async function open(options = '') {
  const log = await openEventStoreLog(cluster.url + options);
  opened.push(log);
  return log;
}

/** Only a test that has to wait the deadline out has a short one. */
const openFor = (fail: Failure) => open(fail === 'hang' ? '&defaultDeadline=1000' : '');

/** For a moment after a call has given up, others fail at once. */
const answers = (log: EventLog) =>
  eventually(() =>
    log.lastPosition().then(
      () => true,
      () => false,
    ),
  );

beforeEach(async () => {
  cluster = await StandIn.start(3);
  log = await open();
});
afterEach(async () => {
  await Promise.all(opened.splice(0).map((one) => one.close()));
  cluster.close();
});

describe('an append with an unknown outcome', () => {
  test.each(FAILURES.flatMap((fail) => [0, 1].map((after) => ({ fail, after }))))(
    'is written once ($fail, written first: $after)',
    async (fault) => {
      const log = await openFor(fault.fail);
      cluster.faults.append.push(fault);
      const [result] = await log.append([append('a', NO_STREAM, 'x', 'y')]);
      const events = await drain(log);
      expect(cluster.faults.append).toEqual([]);
      expect(valuesOf(events)).toEqual(['x', 'y']);
      expect(result![1]).toBe(events[1]!.position);
    },
  );

  test('that was written is a success, though another writer has followed it', async () => {
    const meanwhile = () => cluster.storage.addForeign('airledger.a', 'theirs');
    cluster.faults.append.push({ fail: 'ABORTED', after: 1, meanwhile });
    const results = await log.append([append('a', NO_STREAM, 'mine')]);
    expect(results).toEqual([[(await drain(log))[0]!.position]]);
  });

  test('that was not written is a conflict, if another writer has taken its place', async () => {
    cluster.faults.append.push({
      fail: 'ABORTED',
      meanwhile: () => cluster.storage.addForeign('airledger.a', 'theirs'),
    });
    expect(await log.append([append('a', NO_STREAM, 'mine')])).toEqual(['conflict']);
  });

  test('that stays unknown is an outage, once the deadline has passed', async () => {
    const log = await open(SHORT);
    cluster.faults.append.push(...range(50).map(() => ({ fail: 'ABORTED' as const, after: 1 })));
    await expect(log.append([append('a', NO_STREAM, 'x')])).rejects.toThrow(StoreUnavailableError);
    expect(cluster.calls.append).toBeGreaterThan(1);
    expect(await streamValues(await open(), 'a')).toEqual(['x']);
  });
});

describe('a change of leader', () => {
  test('is followed, and nothing is read from the stale follower', async () => {
    const [checker, reader] = [await open(), await open()];
    await log.append([append('a', NO_STREAM, 'x')]);
    cluster.elect(1);
    await log.append([append('a', 0, 'y')]);
    expect(await checker.append([append('a', 0)])).toEqual(['conflict']);
    expect(await streamValues(reader, 'a')).toEqual(['x', 'y']);
  });

  test('in the middle of a large batch, with the old leader dead, loses and repeats nothing', async () => {
    const meanwhile = () => (cluster.stopNode(0), cluster.elect(2));
    cluster.faults.append.push(...range(100).map(() => undefined), { fail: 'hang', after: 1, meanwhile });
    const results = await log.append(range(300).map((n) => append(`s${n}`, NO_STREAM, n)));
    expect(results).not.toContain('conflict');
    expect(valuesOf(await drain(log)).sort((a, b) => a - b)).toEqual(range(300));
    expect(cluster.mostAppendsAtOnce).toBeLessThanOrEqual(2 * MAX_CALLS);
  });

  test('with every node down, calls report an outage, and work once one is back', async () => {
    const log = await open(SHORT);
    await log.append([append('a', NO_STREAM, 'x')]);
    await drain(log);
    range(3).forEach((node) => cluster.stopNode(node));
    const batch = range(200).map((n) => append(`s${n}`, NO_STREAM, n));
    const calls = [log.append(batch), log.readAll(0, 10), streamValues(log, 'a'), open(SHORT)];
    await Promise.all(calls.map((call) => expect(call).rejects.toThrow(StoreUnavailableError)));
    cluster.elect(1);
    await cluster.startNode(1);
    await answers(log);
    await log.append([append('a', 0, 'y')]);
    expect(valuesOf(await drain(log))).toEqual(['x', 'y']);
  });
});

describe('an outage', () => {
  /** With these deadlines, a call that waited for one to pass would outlast the test. */
  const PATIENT = '&defaultDeadline=600000&gossipTimeout=600';

  test('calls that hang on a frozen leader move to the new one, without waiting for a deadline', async () => {
    const log = await open(PATIENT);
    await log.append([append('a', NO_STREAM, 'x', 'y')]);
    const [first] = await log.readAll(0, 1);
    cluster.freeze(0);
    const calls = [log.append([append('b', NO_STREAM, 'z')]), streamValues(log, 'a'), drain(log, first!.position)];
    await sleep(600);
    cluster.elect(2);
    await Promise.all(calls);
    expect(valuesOf(await drain(log))).toEqual(['x', 'y', 'z']);
    expect(valuesOf(await drain(await open(PATIENT)))).toEqual(['x', 'y', 'z']);
  });

  test('the pauses between tries stay short, so a late election is met at once', async () => {
    const log = await open(PATIENT);
    // Pauses that went on doubling would come to hours.
    cluster.faults.append.push(...range(22).map(() => ({ fail: 'UNAVAILABLE' as const })));
    expect(await log.append([append('a', NO_STREAM, 'x')])).not.toContain('conflict');
  });

  test('the deadline ends a try that would itself wait longer', async () => {
    const log = await open(PATIENT + SHORT);
    cluster.freeze(0);
    await expect(log.append([append('a', NO_STREAM, 'x')])).rejects.toThrow(/is unavailable: no answer for \d+ ms/);
  });

  test('with the quorum lost, work that was queued behind a call shares its deadline', async () => {
    const log = await open(SHORT);
    cluster.elect(undefined);
    const failure = await log.lastPosition().catch((error) => error);
    expect(failure).toEqual(
      new StoreUnavailableError(`EventStoreDB at ${cluster.hosts} is unavailable: the cluster has no leader`),
    );
    await expect(log.append([append('a', NO_STREAM, 'x')])).rejects.toBe(failure);
    cluster.elect(1);
    await answers(log);
  });

  test('a URL with one host is led to the leader, and comes back to its own node when that has gone', async () => {
    cluster.elect(1);
    const log = await openEventStoreLog(`esdb://${cluster.hosts[0]}?tls=false`);
    opened.push(log);
    await log.append([append('a', NO_STREAM, 'x')]);
    cluster.stopNode(1);
    cluster.elect(0);
    expect(await streamValues(log, 'a')).toEqual(['x']);
  });

  test('esdb+discover outlives the node that it names', async () => {
    const log = await openEventStoreLog(`esdb+discover://${cluster.hosts[0]}?tls=false`);
    opened.push(log);
    cluster.stopNode(0);
    cluster.elect(1);
    expect(await log.append([append('a', NO_STREAM, 'x')])).not.toContain('conflict');
  });
});

describe('reading', () => {
  test.each(FAILURES)('a read cut short (%s) is never taken for the whole stream', async (fail) => {
    const log = await openFor(fail);
    await log.append([append('a', NO_STREAM, ...range(10))]);
    cluster.faults.read.push({ fail, after: 4 });
    expect(await streamValues(log, 'a')).toEqual(range(10));
    expect(cluster.faults.read).toEqual([]);
  });

  test.each([...FAILURES, 'end' as const])('a dropped subscription (%s) resumes where it was', async (fail) => {
    const log = await openFor(fail);
    await log.append([append('a', NO_STREAM, ...range(100))]);
    cluster.faults.subscribe.push({ fail, after: 40 }, { fail });
    expect(valuesOf(await drain(log, 0, 30))).toEqual(range(100));
    expect(cluster.calls.subscribe).toBeGreaterThanOrEqual(3);
  });

  test('a subscription that never gives anything is an outage, not the end of the log', async () => {
    const log = await open(SHORT);
    await log.append([append('a', NO_STREAM, 'x')]);
    cluster.faults.subscribe.push(...range(50).map(() => ({ fail: 'end' as const })));
    await expect(log.readAll(0, 10)).rejects.toThrow(StoreUnavailableError);
  });

  test('one subscription catches up and stays live, and none is left open', async () => {
    await log.append([append('a', NO_STREAM, ...range(50))]);
    const events = await drain(log, 0, 7);
    await log.append([append('a', 49, 'live')]);
    expect(valuesOf(await drain(log, events.at(-1)!.position))).toEqual(['live']);
    expect(cluster.calls.subscribe).toBe(1);
    for (const { position } of events.slice(0, 20)) await log.readAll(position, 25);
    await eventually(() => cluster.openSubscriptions === 4);
    await log.close();
    await eventually(() => cluster.openSubscriptions === 0);
  });

  test("the server's own events, other applications' and other ledgers' are passed over", async () => {
    const noise = () => range(300).forEach((n) => cluster.storage.addForeign(n % 2 ? '$stats' : 'account-1', 'theirs'));
    noise();
    expect(await log.lastPosition()).toBe(0);
    const [[position]] = (await log.append([append('account-1', NO_STREAM, 'ours')])) as [number[]];
    await (await open('&ledger=airledger2')).append([append('account-1', NO_STREAM, 'theirs')]);
    noise();
    expect(await log.lastPosition()).toBe(position);
    expect(valuesOf(await drain(log))).toEqual(['ours']);
  });

  test('an event from a newer version is refused', async () => {
    cluster.storage.addForeign('airledger.a', 'noted', '{"format":2}');
    await expect(log.readAll(0, 1)).rejects.toThrow('from a newer airledger');
  });
});

describe('what no retry can mend is explained at once', () => {
  const refusal = async (work: Promise<unknown>) => {
    const error = await work.then(() => new Error('It did not fail.')).catch((caught) => caught);
    expect(error.constructor).toBe(LedgerError);
    return error.message;
  };

  test('a server with a lower limit on appends', async () => {
    cluster.storage.maxAppendSize = 1000;
    expect(await refusal(log.append([append('a', NO_STREAM, ...range(20))]))).toMatch(/at most 1000 bytes/);
    expect([cluster.calls.append, await log.lastPosition()]).toEqual([1, 0]);
  });
});
