/** Takes fetched messages into the ledger, and reports those that it refuses. */
import type { Logger } from 'pino';
import { UnreadableEventError } from '../../domain/events/codec';
import { LedgerError, StoreUnavailableError } from '../../infra/errors';
import type { Incoming } from '../../infra/kafka/group-consumer';
import { backOff } from '../../infra/kafka/pause';
import type { SchemaRegistry } from '../../infra/kafka/schema-registry';
import type { Outgoing } from '../../infra/kafka/sender';
import type { Result, Submission } from '../core/ledger/job';
import type { KafkaMetrics } from './metrics';
import { readMessages } from './read-message';
import { refusalOf } from './refusals';

const BATCH_SIZE = 10_000;

interface IntakeParts {
  apply: (submissions: Submission[]) => Promise<Result[]>;
  report: (refusals: Outgoing[]) => Promise<void>;
  registry?: SchemaRegistry;
  metrics: KafkaMetrics;
  logger: Logger;
  signal: AbortSignal;
}

export class Intake {
  /** How many messages it has given to the ledger. */
  taken = 0;
  /** What it last had to wait for. */
  awaited = 'the store';
  private outages = 0;

  constructor(private readonly parts: IntakeParts) {}

  get isPaused(): boolean {
    return this.outages > 0;
  }

  /** True once every message is in the ledger or in suspense. False, after a wait, if the store or the registry is down. */
  async take(messages: Incoming[]): Promise<boolean> {
    const { metrics, logger, signal } = this.parts;
    // Batches of even size, so that none is left with a handful.
    const size = Math.ceil(messages.length / (Math.round(messages.length / BATCH_SIZE) || 1));
    try {
      for (let from = 0; from < messages.length; from += size) await this.takeBatch(messages.slice(from, from + size));
    } catch (error) {
      if (!(error instanceof StoreUnavailableError)) throw error;
      this.awaited = error.name === 'RegistryUnavailableError' ? 'the Schema Registry' : 'the store';
      if (!this.isPaused) logger.warn({ reason: error.message }, `${this.awaited} is unavailable: consuming is paused`);
      metrics.paused.set(1);
      await backOff(++this.outages, signal);
      return false;
    }
    if (this.isPaused) logger.info(`${this.awaited} is back: consuming goes on`);
    this.outages = 0;
    metrics.paused.set(0);
    return true;
  }

  private async takeBatch(messages: Incoming[]): Promise<void> {
    const { report, metrics, logger } = this.parts;
    const stopTimer = metrics.batchSeconds.startTimer();
    const submissions = await readMessages(messages, this.parts.registry);
    const results = await this.applyAroundPoison(submissions);
    stopTimer();
    this.taken += messages.length;

    const counts = { accepted: 0, duplicate: 0, refused: 0 };
    const refusals: Outgoing[] = [];
    results.forEach((result, index) => {
      counts[result.status]++;
      if (result.status !== 'refused') return;
      metrics.refusals.inc({ code: result.code });
      refusals.push(refusalOf(messages[index]!, submissions[index]!, result));
    });
    for (const [status, count] of Object.entries(counts)) metrics.messages.inc({ status }, count);
    await report(refusals);
    logger[counts.refused > 0 ? 'warn' : 'debug'](counts, 'took a batch');
  }

  /** If a record makes the ledger itself fail, finds it by halving and sets it aside, so that its partition goes on. */
  private async applyAroundPoison(submissions: Submission[]): Promise<Result[]> {
    const { apply, logger } = this.parts;
    try {
      return await apply(submissions);
    } catch (error) {
      if (error instanceof LedgerError) throw error;
      // The fault is in the log, not in the message, and no restart will mend it.
      if (error instanceof UnreadableEventError) throw new LedgerError(error.message, { cause: error });
      if (submissions.length > 1) {
        const half = submissions.length >> 1;
        const first = await this.applyAroundPoison(submissions.slice(0, half));
        return first.concat(await this.applyAroundPoison(submissions.slice(half)));
      }
      const [poison] = submissions as [Submission];
      if (!('input' in poison)) throw error;
      logger.error({ err: error, source: poison.source }, 'the ledger failed on a record, which goes to suspense');
      const problem = "the ledger failed on this record: see the worker's log, and send it again once that is mended";
      return apply([{ raw: JSON.stringify(poison.input), problem, source: poison.source }]);
    }
  }
}
