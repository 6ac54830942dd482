import { setTimeout as sleep } from 'node:timers/promises';
import { type Admin, ConfigResourceTypes, type Kafka } from 'kafkajs';
import { LedgerError } from '../errors';
import { MAX_APPEND_BYTES } from '../log/event-log';
import { rootCause } from './client';
import { type KafkaSettings, type Topics, brokersOf, topicsOf } from './settings';

const LEADER_TIMEOUT_MS = 30_000;
const USUAL_REPLICAS = 3;
const MONTH_MS = String(31 * 86_400_000);

const CONFIG: Record<keyof Topics, Record<string, string>> = {
  usage: { 'cleanup.policy': 'delete', 'retention.ms': MONTH_MS },
  refused: { 'cleanup.policy': 'delete', 'retention.ms': MONTH_MS },
  events: { 'cleanup.policy': 'delete', 'max.message.bytes': String(2 * MAX_APPEND_BYTES) },
  alerts: { 'cleanup.policy': 'delete', 'retention.ms': MONTH_MS },
};

export interface ClusterFacts {
  clusterId: string;
  /** Compaction keeps only the last message of each key, so on the usage topic it deletes records not yet billed. */
  isUsageCompacted: boolean;
  /** The topics that were just created with one replica, for want of more brokers. */
  unreplicated: string[];
}

/** The first contact with Kafka: creates those of the topics that are missing, and waits until they can be used. */
export async function prepareTopics(
  kafka: Kafka,
  settings: KafkaSettings,
  wanted: readonly (keyof Topics)[],
): Promise<ClusterFacts> {
  const topics = topicsOf(settings);
  const admin = kafka.admin();
  let doing = `reach Kafka at ${settings.brokers}`;
  try {
    await admin.connect();
    const { brokers, clusterId } = await admin.describeCluster();
    const unreplicated: string[] = [];
    for (const kind of wanted) {
      doing = `look up the topic ${topics[kind]}`;
      if (await exists(admin, topics[kind])) continue;
      doing = `create the topic ${topics[kind]}`;
      const topic = {
        topic: topics[kind],
        numPartitions: kind === 'refused' ? 1 : settings.partitions,
        replicationFactor: settings.replicationFactor ?? usualReplicas(settings, brokers.length),
        configEntries: Object.entries(CONFIG[kind]).map(([name, value]) => ({ name, value })),
      };
      // kafkajs's own wait gives up when a broker has not heard of the new topic yet.
      await admin.createTopics({ topics: [topic], waitForLeaders: false, timeout: LEADER_TIMEOUT_MS });
      await waitForLeaders(admin, topic.topic);
      if (topic.replicationFactor === 1 && settings.replicationFactor === undefined) unreplicated.push(topic.topic);
    }
    return { clusterId, unreplicated, isUsageCompacted: await isCompacted(admin, topics.usage) };
  } catch (error) {
    throw new LedgerError(`cannot ${doing}: ${rootCause(error).message}${hintFor(error)}`, { cause: error });
  } finally {
    await admin.disconnect();
  }
}

/** It asks about this one alone: a list of all topics fails if anyone's has a partition without a leader. */
async function exists(admin: Admin, topic: string): Promise<boolean> {
  try {
    await admin.fetchTopicMetadata({ topics: [topic] });
    return true;
  } catch (error) {
    const { type } = rootCause(error);
    if (type === 'UNKNOWN_TOPIC_OR_PARTITION' || type === 'LEADER_NOT_AVAILABLE')
      return type === 'LEADER_NOT_AVAILABLE';
    throw error;
  }
}

/** Kafka names only the brokers that are up, and a topic keeps for good the replicas that it was created with. */
function usualReplicas(settings: KafkaSettings, up: number): number {
  const named = new Set(brokersOf(settings)).size;
  if (up >= Math.min(named, USUAL_REPLICAS)) return Math.min(up, USUAL_REPLICAS);
  throw new Error(
    `--brokers names ${named} brokers and the cluster has ${up} up. Start the rest, or give --replication-factor`,
  );
}

function hintFor(error: unknown): string {
  const { name, message } = rootCause(error);
  if (/certificate/.test(message)) return '. Give the certificate of its authority with --kafka-ca';
  const mayNeedSecurity = name === 'KafkaJSConnectionClosedError' || name === 'KafkaJSRequestTimeoutError';
  return mayNeedSecurity ? '. Does it need --kafka-tls or --kafka-sasl?' : '';
}

async function waitForLeaders(admin: Admin, topic: string): Promise<void> {
  for (const deadline = Date.now() + LEADER_TIMEOUT_MS; Date.now() < deadline; await sleep(100)) {
    const metadata = await admin.fetchTopicMetadata({ topics: [topic] }).catch(() => undefined);
    if (metadata?.topics[0]?.partitions.every(({ leader }) => leader >= 0)) return;
  }
  throw new Error(`its partitions had no leader after ${LEADER_TIMEOUT_MS / 1000} seconds`);
}

/** False also when we have no right to ask. */
async function isCompacted(admin: Admin, name: string): Promise<boolean> {
  const resources = [{ type: ConfigResourceTypes.TOPIC, name, configNames: ['cleanup.policy'] }];
  const answer = await admin.describeConfigs({ resources, includeSynonyms: false }).catch(() => undefined);
  return answer?.resources[0]?.configEntries[0]?.configValue.includes('compact') ?? false;
}

/** For each partition, how many offsets lie between what the group has committed and the end. */
export async function lagOf(admin: Admin, groupId: string, topic: string): Promise<Map<number, number>> {
  const [committed] = await admin.fetchOffsets({ groupId, topics: [topic] });
  const offsets = new Map(committed?.partitions.map(({ partition, offset }) => [partition, Number(offset)]));
  const ends = await admin.fetchTopicOffsets(topic);
  return new Map(
    ends.map(({ partition, low, high }) => {
      const next = Math.max(Number(low), offsets.get(partition) ?? 0);
      return [partition, Math.max(0, Number(high) - next)];
    }),
  );
}
