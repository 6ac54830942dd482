/**
 * Copies the log, or the alerts in it, to a topic, at least once.
 *
 * One worker publishes at a time, but order does not depend on that. A publisher always starts at a checkpoint that
 * Kafka has acknowledged and sends the log from there without a gap, one request at a time. So if two overlap during a
 * rebalance, events are repeated, and still none first appears before an earlier one of its account.
 */
import type { Logger } from 'pino';
import { LedgerError, StoreUnavailableError } from '../../infra/errors';
import { isDenied, rootCause } from '../../infra/kafka/client';
import { backOff, pause } from '../../infra/kafka/pause';
import type { Sender } from '../../infra/kafka/sender';
import type { StoredEvent } from '../../infra/log/event-log';
import type { Checkpoint, Place } from './checkpoint';
import { recordedAtOf } from './cloud-event';
import type { Feed } from './feeds';
import type { PublisherMetrics } from './metrics';

const POLL_MS = 250;

interface PublisherParts {
  feed: Feed;
  checkpoint: Checkpoint;
  sender: Sender;
  metrics: PublisherMetrics;
  logger: Logger;
  isMyTurn: () => boolean;
  /** How many events to publish at once. */
  pageSize: () => number;
}

export class Publisher {
  /** Unknown until the checkpoint has been read, and again after another worker may have moved it. */
  private place?: Place;
  /** The last event published, until the checkpoint says so. */
  private unsaved?: StoredEvent;
  private saving?: Promise<void>;

  constructor(private readonly parts: PublisherParts) {}

  /** Publishes until the signal. It outlasts any outage, and rejects only for what a retry cannot mend. */
  async run(signal: AbortSignal): Promise<void> {
    const { metrics, logger, sender } = this.parts;
    for (let failures = 0; !signal.aborted;) {
      try {
        if (!(await this.publishPage())) await pause(POLL_MS, signal);
        this.startSaving();
        failures = 0;
      } catch (error) {
        const cause = rootCause(error);
        if (isDenied(error)) throw new LedgerError(`cannot publish to ${sender.topic}: ${cause.message}`, { cause });
        if (cause instanceof LedgerError && !(cause instanceof StoreUnavailableError)) throw cause;
        metrics.publishFailures.inc();
        logger.warn(
          { topic: sender.topic, reason: cause.message, failures: ++failures },
          'events could not be published, and will wait',
        );
        await backOff(failures, signal);
      }
    }
    await this.saving;
    this.startSaving();
    await this.saving;
  }

  /** Whether this worker has nothing to publish just now. */
  async isCaughtUp(): Promise<boolean> {
    const { feed, isMyTurn } = this.parts;
    return !isMyTurn() || (this.place !== undefined && (await feed.read(this.place.position, 1)).length === 0);
  }

  private async publishPage(): Promise<boolean> {
    const { feed, checkpoint, sender, metrics, logger, isMyTurn } = this.parts;
    if (!isMyTurn()) {
      this.place = undefined;
      metrics.publisherDelay.set(0);
      return false;
    }
    if (!this.place) {
      this.place = await checkpoint.load();
      logger.info({ topic: sender.topic, after: this.place.position }, 'publishing events');
    }
    const { place } = this;
    const page = await feed.read(place.position, this.parts.pageSize());
    const [first, last] = [page[0], page.at(-1)];
    metrics.publisherDelay.set(first ? Math.max(0, Date.now() - Date.parse(recordedAtOf(first) ?? '')) / 1000 : 0);
    if (!last) return false;

    await sender.send(await feed.messagesOf(page, place));
    metrics.published.inc(page.length);
    [this.place, this.unsaved] = [{ ...place, position: last.position, hash: last.hash }, last];
    return true;
  }

  /** Publishing does not wait for this, because the checkpoint waits for the projector, and through a whole rebuild. */
  private startSaving(): void {
    const { unsaved, parts } = this;
    if (!unsaved || this.saving) return;
    this.saving = parts.checkpoint
      .save(unsaved)
      .then(() => {
        if (this.unsaved === unsaved) this.unsaved = undefined;
      })
      .catch((error: Error) => {
        parts.metrics.publishFailures.inc();
        parts.logger.debug({ reason: error.message }, 'the checkpoint could not be saved yet');
      })
      .finally(() => (this.saving = undefined));
  }
}
