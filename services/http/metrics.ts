/** What Prometheus reads. No label names an account, a distributor or a key. */
import { Counter, Gauge, Histogram, type Registry } from 'prom-client';
import { within } from '../../infra/within';
import { earliestDue } from '../core/ledger/clock';
import type { Result } from '../core/ledger/job';
import { projectionLag } from '../core/reports/overview';
import { LIMITS } from './limits';
import type { Service } from './service';

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];
/** With the waits before it, this stays under the 10 seconds after which Prometheus gives a scrape up. */
const BOOKS_WITHIN_MS = 5_000;

export class Metrics {
  readonly requestSeconds: Histogram;
  readonly commitSize: Histogram;
  readonly clockAccounts: Counter;
  readonly clockFailures: Counter;
  private readonly commands: Counter;
  /** The commonest result is counted here, since a labelled counter costs microseconds. */
  private acceptedSinceRead = 0;
  private readonly gauges: Record<
    'storeUp' | 'setAside' | 'queued' | 'lag' | 'lagSeconds' | 'suspense' | 'uncovered' | 'overdue',
    Gauge
  >;

  constructor(readonly registry: Registry) {
    const metric = (name: string, help: string, ...labelNames: string[]): Described => ({
      name: `airledger_${name}`,
      help,
      labelNames,
      registers: [registry],
    });
    this.commands = new Counter(metric('commands_total', 'Commands sent over HTTP, by result.', 'status', 'code'));
    this.requestSeconds = new Histogram({
      ...metric('http_request_duration_seconds', 'Time to answer a request.', 'method', 'route', 'status'),
      buckets: SECONDS,
    });
    this.commitSize = new Histogram({
      ...metric('commit_commands', 'Commands that shared one commit.'),
      buckets: [1, 4, 16, 64, 256, 1024, 4096],
    });
    this.clockAccounts = new Counter(metric('clock_accounts_total', 'Accounts whose rules the clock has fired.'));
    this.clockFailures = new Counter(metric('clock_failures_total', 'Turns of the clock that failed.'));
    this.gauges = {
      storeUp: new Gauge(metric('store_up', 'Whether the store answered this scrape.')),
      setAside: new Gauge(metric('accounts_set_aside', 'Accounts that this process has found damaged.')),
      queued: new Gauge(metric('queued_commands', 'Commands waiting to be answered.')),
      lag: new Gauge(metric('projection_lag_positions', 'Positions of the log that the read models lack.')),
      lagSeconds: new Gauge(metric('projection_lag_seconds', 'Age of the oldest event that the read models lack.')),
      suspense: new Gauge(metric('suspense_items', 'Refused usage records that need attention.')),
      uncovered: new Gauge(metric('uncovered_usage', 'Usage that nothing could pay for, all-time.', 'unit')),
      overdue: new Gauge(metric('clock_overdue_seconds', 'How long the oldest unfired calendar rule has been due.')),
    };
    for (const status of ['accepted', 'duplicate']) this.commands.inc({ status }, 0);
  }

  count(results: readonly Result[]): void {
    for (const { status, code } of results) {
      if (status === 'accepted') this.acceptedSinceRead++;
      else this.commands.inc(code ? { status, code } : { status });
    }
  }

  /** Null unless this process consumes from Kafka. */
  async kafkaLag(): Promise<number | null> {
    const lag = await this.registry.getSingleMetric('airledger_kafka_lag')?.get();
    return lag ? lag.values.reduce((sum, { value }) => sum + value, 0) : null;
  }

  /** When the store does not answer, `store_up` is 0 and what is read from it keeps its last value. */
  async text(service: Service): Promise<string> {
    const measured = this.measureStore(service).then(
      () => 1,
      () => 0,
    );
    const storeUp = await within(LIMITS.probeSeconds * 1000, measured, () => 0);
    this.gauges.storeUp.set(storeUp);
    if (storeUp)
      await within(
        BOOKS_WITHIN_MS,
        this.measureBooks(service).catch(() => undefined),
        () => undefined,
      );
    this.commands.inc({ status: 'accepted' }, this.acceptedSinceRead);
    this.acceptedSinceRead = 0;
    this.gauges.setAside.set(service.ledger.setAside().length);
    this.gauges.queued.set(service.queue.length);
    return this.registry.metrics();
  }

  /** The lag is measured first, since reading the rest ends it. */
  private async measureStore(service: Service): Promise<void> {
    const lag = await projectionLag(service.ledger);
    this.gauges.lag.set(lag.positions);
    this.gauges.lagSeconds.set(lag.seconds);
  }

  private async measureBooks({ ledger, reader }: Service): Promise<void> {
    const { gauges } = this;
    const { uncovered, suspense } = await reader.ask('arrearsOf', {});
    gauges.suspense.set(suspense ?? 0);
    gauges.uncovered.reset();
    for (const { unit, amount } of uncovered.totals) gauges.uncovered.inc({ unit }, Number(amount));
    const dueAt = await earliestDue(ledger);
    gauges.overdue.set(dueAt === undefined || dueAt < 0 ? 0 : Math.max(0, ledger.now() - dueAt) / 1000);
  }
}

interface Described {
  name: string;
  help: string;
  labelNames: string[];
  registers: Registry[];
}
