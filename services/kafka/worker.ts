/** The Kafka worker: usage in; refusals, events and alerts out. */
import type { Kafka } from 'kafkajs';
import type { Logger } from 'pino';
import type { Registry } from 'prom-client';
import { StoreUnavailableError } from '../../infra/errors';
import { createClient, isDenied, rootCause } from '../../infra/kafka/client';
import { consumeInGroup } from '../../infra/kafka/group-consumer';
import { type LostOffsets, OFFSETS_LOST } from '../../infra/kafka/patches';
import { pause } from '../../infra/kafka/pause';
import { Sender } from '../../infra/kafka/sender';
import { topicsOf } from '../../infra/kafka/settings';
import { prepareTopics } from '../../infra/kafka/topics';
import type { Ledger } from '../core/ledger/ledger';
import { Checkpoint } from './checkpoint';
import { type Feed, alertFeed, eventFeed } from './feeds';
import { Intake } from './intake';
import { LagWatch } from './lag';
import { KafkaMetrics, type PublisherMetrics } from './metrics';
import type { WorkerSettings } from './options';
import { Publisher } from './publisher';

const PATIENCE_MS = 300_000;
const STOP_GRACE_MS = 45_000;
const PROJECT_EVERY_MS = 2000;
/** At this many messages between two looks, the ledger's own larger steps come soon enough, and cost less. */
const BACKLOG_MESSAGES = 8000;
const MAX_EVENTS_PER_PAGE = 10_000;
const LAG_EVERY_MS = 5000;
const DRAINING_LAG_EVERY_MS = 100;

export interface WorkerOptions extends WorkerSettings {
  /** Stop once the group has no lag and this worker has no events to publish. */
  drain?: boolean;
  /** Its URL. */
  schemaRegistry?: string;
}

export interface KafkaWorker {
  /** Resolves once it has stopped as asked. If it rejects, nothing is being consumed and the process must end. */
  done: Promise<void>;
  /** Why it is not consuming just now, if it is not. */
  problem(): string | undefined;
  /** Finishes what it has fetched, commits the offsets and leaves the group. It never rejects: `done` does. */
  stop(): Promise<void>;
}

/** Resolves once Kafka has been reached and the topics exist. The ledger stays the caller's to close. */
export async function startKafkaWorker(
  ledger: Ledger,
  options: WorkerOptions,
  { registry, logger }: { registry: Registry; logger: Logger },
): Promise<KafkaWorker> {
  const { group, publish, drain, schemaRegistry } = options;
  const topics = topicsOf(options);
  const schemas = schemaRegistry
    ? new (await import('../../infra/kafka/schema-registry.js')).SchemaRegistry(schemaRegistry)
    : undefined;
  const metrics = new KafkaMetrics(registry);
  const onLost = (lost: LostOffsets): void => {
    metrics.lost.inc(lost.count);
    logger.error(lost, OFFSETS_LOST);
  };
  const connect = (): Kafka => createClient(options, { logger, onLost });
  const kafka = connect();
  const cluster = await prepareTopics(kafka, options, publish ? ['usage', 'refused', 'events'] : ['usage', 'refused']);
  if (cluster.unreplicated.length > 0)
    logger.warn({ topics: cluster.unreplicated }, 'topics were created with one replica, and are lost with its broker');
  if (cluster.isUsageCompacted) {
    logger.error(`${topics.usage} is compacted, which deletes usage before it is billed: set cleanup.policy=delete`);
  }
  // Rights that were granted before there was an alerts topic do not cover it, and that must not stop the billing.
  const withoutAlerts = (error: unknown): false => {
    logger.error({ topic: topics.alerts, reason: rootCause(error).message }, 'alerts will not be published');
    return false;
  };
  let hasAlerts = publish && (await prepareTopics(kafka, options, ['alerts']).then(() => true, withoutAlerts));

  const stopping = new AbortController();
  const { signal } = stopping;
  let partitions: number[] | undefined;

  const [refusals, events] = [new Sender(kafka, topics.refused), new Sender(kafka, topics.events)];
  const alerts = new Sender(kafka, topics.alerts);
  const lag = new LagWatch({ kafka, group, topic: topics.usage, metrics, logger });
  const intake = new Intake({
    apply: (submissions) => ledger.apply(submissions, { sender: `kafka:${topics.usage}` }),
    registry: schemas,
    report: (messages) => refusals.send(messages),
    metrics,
    logger,
    signal,
  });
  const publisherOf = (sender: Sender, feed: Feed, own: PublisherMetrics, isOn: () => boolean): Publisher =>
    new Publisher({
      feed,
      checkpoint: new Checkpoint(ledger, `${cluster.clusterId}/${sender.topic}`),
      sender,
      metrics: own,
      logger,
      // The group already gives partition 0 to exactly one live worker, which saves a second election.
      isMyTurn: () => isOn() && partitions?.includes(0) === true,
      // A page is encoded in one go, which a gateway would have to wait for.
      pageSize: () => Math.min(MAX_EVENTS_PER_PAGE, 10 * ledger.pacing.slice),
    });
  const eventPublisher = publisherOf(events, eventFeed(ledger), metrics, () => publish);
  const alertPublisher = publisherOf(alerts, alertFeed(ledger), metrics.alerts, () => hasAlerts);
  ledger.alerts.watch();

  async function publishAlerts(): Promise<void> {
    await alertPublisher.run(signal).catch((error: Error) => {
      if (!isDenied(error.cause)) throw error;
      hasAlerts = withoutAlerts(error);
      return alertPublisher.run(signal);
    });
  }

  async function isAllPublished(): Promise<boolean> {
    await ledger.alerts.check();
    return (await eventPublisher.isCaughtUp()) && (await alertPublisher.isCaughtUp());
  }

  function consume(): Promise<void> {
    return consumeInGroup(
      {
        connect,
        groupId: group,
        topic: topics.usage,
        sessionTimeoutMs: options.sessionTimeout * 1000,
        patienceMs: PATIENCE_MS,
        logger,
        handle: (messages) => intake.take(messages),
        onRestart: () => metrics.restarts.inc(),
        onAssigned(assigned) {
          partitions = assigned;
          metrics.partitions.set(assigned?.length ?? 0);
          if (assigned) logger.info({ group, topic: topics.usage, partitions }, 'consuming');
        },
      },
      signal,
    );
  }

  async function watchLag(): Promise<void> {
    while (!signal.aborted) {
      const waiting = await lag.measure(partitions);
      if (drain && waiting === 0 && partitions && (await isAllPublished().catch(() => false))) return;
      await pause(drain ? DRAINING_LAG_EVERY_MS : LAG_EVERY_MS, signal);
    }
  }

  /** The ledger projects by itself only once it is far behind, and dashboards and alerts wait for that. */
  async function project(): Promise<void> {
    for (let before = 0; !signal.aborted; await pause(PROJECT_EVERY_MS, signal)) {
      const { taken } = intake;
      const isBacklog = taken - before >= BACKLOG_MESSAGES;
      before = taken;
      if (isBacklog) continue;
      try {
        await ledger.alerts.check();
      } catch (error) {
        if (!(error instanceof StoreUnavailableError)) throw error;
      }
    }
  }

  async function run(): Promise<void> {
    const tasks = [consume(), eventPublisher.run(signal), publishAlerts(), watchLag(), project()];
    try {
      await Promise.race(tasks);
    } finally {
      stopping.abort();
      // A store that hangs would hang this too, and keep alive a process that has given up.
      const grace = new AbortController();
      await Promise.race([Promise.allSettled(tasks), pause(STOP_GRACE_MS, grace.signal)]);
      grace.abort();
      await Promise.all([refusals.close(), events.close(), alerts.close(), lag.close()]);
    }
  }

  const done = run();
  const ended = done.catch(() => undefined);
  return {
    done,
    problem() {
      if (signal.aborted) return 'the Kafka consumer has stopped';
      if (!partitions) return 'the Kafka consumer is not in its group';
      return intake.isPaused ? `the Kafka consumer is waiting for ${intake.awaited}` : undefined;
    },
    stop: () => (stopping.abort(), ended),
  };
}
