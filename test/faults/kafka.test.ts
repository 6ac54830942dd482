/** Workers on real Kafka and PostgreSQL, while each of the three is killed in turn. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Decimal from 'decimal.js';
import { createClient } from '../../infra/kafka/client';
import { Sender } from '../../infra/kafka/sender';
import { lagOf, prepareTopics } from '../../infra/kafka/topics';
import { startAirledger } from '../services/kafka/processes';
import { readTopic, until, withAdmin } from '../services/kafka/rig';
import { airledger } from '../support/cli';
import { KAFKA_START_MS, TestKafka, describeWithKafka } from '../support/kafka';
import { type Postgres, runSql, startPostgres } from '../support/postgres';
import { openings, untidyUsage } from './kafka-records';

const RECORDS = 100_000;
const WAVE = 19_000;
const PATIENCE_MS = 300_000;

async function figuresIn(db: string) {
  const read = async (command: string) => {
    const { status, json, stderr } = await airledger([command, '--db', db, '--json']);
    if (status !== 0) throw new Error(stderr);
    return json();
  };
  const charges: Record<string, string> = {};
  for (const { distributor, account, kind, month, currency, amount } of await read('charges')) {
    const key = [distributor, account, kind, month, currency].join(' ');
    charges[key] = new Decimal(charges[key] ?? 0).plus(amount).toFixed(2);
    if (charges[key] === '0.00') delete charges[key];
  }
  return { accounts: await read('accounts'), charges };
}

describeWithKafka('faults', () => {
  const kafka = new TestKafka();
  const workers: ReturnType<typeof startAirledger>[] = [];
  let postgres: Postgres;
  let folder: string;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'airledger-fault-'));
    postgres = await startPostgres();
    await kafka.start();
  }, KAFKA_START_MS);

  afterAll(async () => {
    await Promise.all(workers.map((worker) => worker.stop('SIGKILL')));
    await Promise.all([kafka.stop(), postgres?.close()]);
    rmSync(folder, { recursive: true, force: true });
  });

  test('100,000 untidy records give the figures of one apply, and every event is published', async () => {
    const db = await postgres.createDatabase();
    const settings = { brokers: kafka.brokers, topicPrefix: 'airledger', partitions: 6 };
    const messages = untidyUsage(RECORDS);
    const countOf = (kind: string) => messages.filter((message) => message.kind === kind).length;
    const opening = openings().map((command) => JSON.stringify(command));
    expect(await airledger(['apply', '-', '--db', db], { input: opening.join('\n') })).toMatchObject({ status: 0 });
    await prepareTopics(createClient(settings), settings, ['usage']);

    const logs = () => workers.map(({ output }) => output.stderr.slice(-3000)).join('\n----\n');
    const eventually = (what: string, condition: () => unknown) =>
      until(
        what,
        () => {
          if (workers.some(({ child }) => child.exitCode !== null)) throw new Error(`a worker ended:\n${logs()}`);
          return condition();
        },
        PATIENCE_MS,
      );
    const joinWorker = async () => {
      const worker = startAirledger(['consume', '--db', db, '--brokers', kafka.brokers, '--session-timeout', '10']);
      workers.push(worker);
      await eventually('the worker has joined', () => worker.output.stderr.includes('"consuming"'));
    };
    const one = async (query: string) => Number(Object.values((await runSql(db, query))[0] ?? {})[0]);
    const lastPosition = () => one('SELECT max(position) FROM events');
    const lag = async () => {
      const lags = await withAdmin(settings, (admin) => lagOf(admin, 'airledger', 'airledger.usage'));
      return [...lags.values()].reduce((sum, each) => sum + each);
    };
    const caughtUp = () => eventually('there is no lag', async () => (await lag().catch(() => NaN)) === 0);

    const waiting = [...messages];
    const send = async (count: number) => {
      const sender = new Sender(createClient(settings), 'airledger.usage');
      await sender.send(waiting.splice(0, count)).finally(() => sender.close());
    };
    /** The workers are held while a wave is sent, so that the fault finds them in the middle of it. */
    const duringWave = async (fault: () => Promise<unknown>) => {
      const before = await lastPosition();
      for (const { child } of workers) child.kill('SIGSTOP');
      await send(WAVE);
      for (const { child } of workers) child.kill('SIGCONT');
      await eventually('the wave is being stored', async () => (await lastPosition()) > before);
      await fault();
      await caughtUp();
    };

    await Promise.all([joinWorker(), joinWorker()]);
    await send(WAVE);
    await caughtUp();
    await duringWave(() => {
      const lastAssignment = (log: string) => log.match(/"partitions":\[[\d,]*/g)?.at(-1);
      const publisher = workers.find(({ output }) => /\[(\d+,)*0\b/.test(lastAssignment(output.stderr) ?? ''));
      return (publisher ?? workers[0]!).stop('SIGKILL');
    });
    await duringWave(joinWorker);
    await duringWave(async () => {
      await postgres.stop('crash');
      await send(RECORDS - 5 * WAVE);
      await eventually('a worker has paused', () => workers.some(({ output }) => output.stderr.includes('is paused')));
      await postgres.start();
    });
    await duringWave(() => kafka.kill().then(() => kafka.resume()));

    const checkpoint = "SELECT position FROM read_models.kafka_published WHERE destination LIKE '%/airledger.events'";
    await eventually('all is published', async () => (await one(checkpoint)) === (await lastPosition()));
    const statuses = await Promise.all(workers.map(async (worker) => (await worker.stop()).status));
    expect(statuses.sort()).toEqual([0, 0, null]);
    // A worker may raise alerts as it closes. The next one publishes them, and goes on only from the checkpoint.
    expect(await airledger(['consume', '--drain', '--db', db, '--brokers', kafka.brokers])).toMatchObject({
      status: 0,
    });

    const lines = [...opening, ...messages.map(({ value }) => value)];
    const results = (await airledger(['apply', '-', '--db', folder, '--json'], { input: lines.join('\n') })).json();
    const countBy = (status: string) => results.filter((result) => result.status === status).length;
    expect([countBy('duplicate'), countBy('refused')]).toEqual([countOf('duplicate'), countOf('poison')]);
    expect(Math.min(countOf('duplicate'), countOf('poison'), countOf('late'))).toBeGreaterThan(500);
    const figures = await figuresIn(db);
    expect(figures.accounts).toHaveLength(500);
    expect(figures).toEqual(await figuresIn(folder));
    expect(await airledger(['verify', '--db', db])).toMatchObject({ status: 0 });

    const count = (type: string) => one(`SELECT count(*) FROM events WHERE type = '${type}'`);
    expect(await count('usage-rated')).toBe(countOf('fresh') + countOf('late'));
    expect(await count('usage-suspended')).toBe(countOf('poison'));
    const refused = new Set<string>();
    await readTopic(settings, 'airledger.refused', ({ message }) => {
      const { partition, offset } = JSON.parse(String(message.value));
      refused.add(`${partition}/${offset}`);
    });
    expect(refused.size).toBe(countOf('poison'));

    // An event counts only if all before it in its stream have been seen, so this checks their order too.
    const published = new Map<string, string[]>();
    const early: string[] = [];
    await readTopic(settings, 'airledger.events', ({ message }) => {
      const { id, hash, data } = JSON.parse(String(message.value));
      const hashes = published.get(data.stream) ?? published.set(data.stream, []).get(data.stream)!;
      if (data.revision > hashes.length) early.push(id);
      else hashes[data.revision] = hash;
    });
    expect(early).toEqual([]);
    const stored = await runSql(
      db,
      'SELECT stream, array_agg(hash ORDER BY revision) AS hashes FROM events GROUP BY 1',
    );
    expect(Object.fromEntries(published)).toEqual(
      Object.fromEntries(stored.map(({ stream, hashes }) => [stream, hashes])),
    );
  }, 1_200_000);
});
