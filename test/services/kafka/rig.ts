/** A ledger with one account, and topics of its own on the shared broker. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Admin, type Message, Partitioners, type ProducerRecord } from 'kafkajs';
import pino from 'pino';
import { Registry } from 'prom-client';
import { createClient } from '../../../infra/kafka/client';
import { consumeInGroup, type Incoming } from '../../../infra/kafka/group-consumer';
import { type KafkaSettings, type Topics, topicsOf } from '../../../infra/kafka/settings';
import { prepareTopics } from '../../../infra/kafka/topics';
import { pagesOfLog } from '../../../infra/log/reading';
import { type KafkaWorker, type WorkerOptions, startKafkaWorker } from '../../../services/kafka/worker';
import { Ledger } from '../../../services/core/ledger/ledger';
import type { TestKafka } from '../../support/kafka';

export const opening = (account: string, at = '2006-06-01T00:00:00Z') => [
  { id: 'open', type: 'open-account', at, account, plan: 'bgan-prepay-12m', distributor: 'acme' },
  { id: 'activate', type: 'activate', at, account, initialBalance: '500' },
];
export const DISTRIBUTOR = {
  id: 'register',
  type: 'register-distributor',
  at: '2006-06-01T00:00:00Z',
  distributor: 'acme',
  name: 'Acme',
};

export const usage = (id: string, more = {}) => ({
  id,
  type: 'rate-usage',
  account: 'sim-1',
  at: '2006-07-04T10:15:00Z',
  service: 'sms',
  ...more,
});

export async function until(what: string, condition: () => unknown, timeoutMs = 90_000) {
  for (const deadline = Date.now() + timeoutMs; !(await condition()); await sleep(50)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting until ${what}`);
  }
}

export async function withAdmin<T>(settings: KafkaSettings, work: (admin: Admin) => Promise<T>) {
  const admin = createClient(settings).admin();
  await admin.connect();
  return work(admin).finally(() => admin.disconnect());
}

let readers = 0;

/** Gives `each` everything that the topic holds now, in order within each partition. */
export async function readTopic(settings: KafkaSettings, topic: string, each: (incoming: Incoming) => void) {
  const ends = await withAdmin(settings, (admin) => admin.fetchTopicOffsets(topic));
  let left = ends.reduce((sum, { low, high }) => sum + Number(high) - Number(low), 0);
  if (left === 0) return;
  const done = new AbortController();
  const reader = {
    connect: () => createClient(settings),
    groupId: `reader-${++readers}`,
    topic,
    sessionTimeoutMs: 60_000,
    patienceMs: 60_000,
    logger: pino({ enabled: false }),
    onAssigned() {},
    onRestart() {},
    async handle(messages: Incoming[]) {
      messages.forEach(each);
      if ((left -= messages.length) <= 0) done.abort();
      return true;
    },
  };
  await consumeInGroup(reader, done.signal);
}

let rigs = 0;

export class Rig {
  readonly folder = mkdtempSync(join(tmpdir(), 'airledger-rig-'));
  readonly logs: any[] = [];
  readonly logger = pino({}, { write: (line: string) => this.logs.push(JSON.parse(line)) });
  readonly settings: WorkerOptions;
  readonly topics;
  registry = new Registry();
  ledger!: Ledger;
  private readonly workers: KafkaWorker[] = [];

  constructor({ brokers }: TestKafka) {
    const name = `rig-${++rigs}`;
    this.settings = { brokers, topicPrefix: name, group: name, partitions: 3, sessionTimeout: 30, publish: false };
    this.topics = topicsOf(this.settings);
  }

  async open() {
    this.ledger = await Ledger.open({ db: this.folder });
    await this.apply(DISTRIBUTOR, ...opening('sim-1'));
    await prepareTopics(createClient(this.settings), this.settings, ['usage']);
    return this;
  }

  async apply(...commands: object[]) {
    const submissions = commands.map((input) => ({ input }));
    const results = await this.ledger.apply(submissions, { sender: 'test' });
    expect(results.filter(({ status }) => status !== 'accepted')).toEqual([]);
  }

  async send(messages: Message[], more: Partial<ProducerRecord> = {}) {
    const producer = createClient(this.settings).producer({ createPartitioner: Partitioners.DefaultPartitioner });
    await producer.connect();
    await producer.send({ topic: this.topics.usage, messages, ...more }).finally(() => producer.disconnect());
  }

  sendUsage(...ids: string[]) {
    return this.send(ids.map((id) => ({ value: JSON.stringify(usage(id)), partition: 0 })));
  }

  async start(more: Partial<WorkerOptions> = {}) {
    this.registry = new Registry();
    const worker = await startKafkaWorker(this.ledger, { ...this.settings, ...more }, this);
    this.workers.push(worker);
    return worker;
  }

  async drain(more: Partial<WorkerOptions> = {}) {
    const worker = await this.start({ ...more, drain: true });
    await worker.done;
  }

  async stored() {
    const events = [];
    for await (const page of pagesOfLog(this.ledger.log)) events.push(...page);
    return events;
  }

  async events(type: string) {
    return (await this.stored()).filter((event) => event.type === type).map(({ data }) => JSON.parse(data));
  }

  /** The id of each usage record in the log, sorted. */
  async billed() {
    return (await this.events('usage-rated')).map(({ command }) => command.id).sort();
  }

  async read(kind: keyof Topics) {
    const found: { key?: string; text: string; json: any; partition: number }[] = [];
    await readTopic(this.settings, this.topics[kind], ({ message, partition }) => {
      const text = String(message.value);
      found.push({ key: message.key?.toString(), text, json: JSON.parse(text), partition });
    });
    return found;
  }

  /** The sum of a metric of the worker last started, over the series that have these labels. */
  async metric(name: string, labels: Record<string, string> = {}) {
    const { values } = await this.registry.getSingleMetric(`airledger_kafka_${name}`)!.get();
    return values
      .filter((series) => Object.entries(labels).every(([label, value]) => series.labels[label] === value))
      .reduce((sum, { value }) => sum + value, 0);
  }

  async close() {
    await Promise.all(this.workers.map((worker) => worker.stop()));
    // Closing fails in the tests that damage the log.
    await this.ledger?.close().catch(() => undefined);
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** Like `test`, with a rig of its own. */
export function rigTest(kafka: TestKafka, name: string, body: (rig: Rig) => Promise<void>) {
  test(name, async () => {
    const rig = new Rig(kafka);
    try {
      await body(await rig.open());
    } finally {
      await rig.close();
    }
  });
}
