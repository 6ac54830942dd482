import { Counter, Gauge, Histogram, type Registry } from 'prom-client';

export type PublisherMetrics = Pick<KafkaMetrics, 'published' | 'publishFailures' | 'publisherDelay'>;

export class KafkaMetrics {
  readonly messages: Counter<'status'>;
  readonly refusals: Counter<'code'>;
  readonly batchSeconds: Histogram;
  readonly lag: Gauge<'partition'>;
  readonly lost: Counter;
  readonly partitions: Gauge;
  readonly paused: Gauge;
  readonly restarts: Counter;
  readonly published: Counter;
  readonly publishFailures: Counter;
  readonly publisherDelay: Gauge;
  readonly alerts: PublisherMetrics;

  constructor(registry: Registry) {
    const metric = <L extends string>(name: string, help: string, ...labelNames: L[]): Described<L> => ({
      name: `airledger_kafka_${name}`,
      help,
      labelNames,
      registers: [registry],
    });
    this.messages = new Counter(metric('messages_total', 'Usage messages handled, by result.', 'status'));
    this.refusals = new Counter(metric('refusals_total', 'Usage messages refused, by code.', 'code'));
    this.batchSeconds = new Histogram(metric('batch_seconds', 'Time to commit one batch to the ledger.'));
    this.lag = new Gauge(metric('lag', 'Offsets yet to be committed, in the partitions of this worker.', 'partition'));
    this.lost = new Counter(metric('lost_offsets_total', 'Offsets that Kafka deleted before they were read.'));
    this.partitions = new Gauge(metric('partitions', 'Partitions assigned to this worker.'));
    this.paused = new Gauge(metric('paused', '1 while the consumer waits for the store.'));
    this.restarts = new Counter(metric('restarts_total', 'Times the consumer started again after a crash.'));
    this.published = new Counter(metric('published_events_total', 'Events sent to the events topic.'));
    this.publishFailures = new Counter(metric('publish_failures_total', 'Failed attempts to publish events.'));
    this.publisherDelay = new Gauge(
      metric('publisher_delay_seconds', 'Age of the oldest event that this worker has read and not yet published.'),
    );
    this.alerts = {
      published: new Counter(metric('published_alerts_total', 'Alerts sent to the alerts topic.')),
      publishFailures: this.publishFailures,
      publisherDelay: new Gauge(
        metric('alert_delay_seconds', 'Age of the oldest alert that is read and not yet published.'),
      ),
    };
    for (const status of ['accepted', 'duplicate', 'refused']) this.messages.inc({ status }, 0);
  }
}

interface Described<L> {
  name: string;
  help: string;
  labelNames: L[];
  registers: Registry[];
}
