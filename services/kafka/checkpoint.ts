/** How far the log has been published to one topic of one cluster. No projection owns it, so `rebuild` leaves it be. */
import type { EventLog, StoredEvent } from '../../infra/log/event-log';
import type { ReadDb, Table } from '../../infra/read-db/read-db';
import { ensureTable, isInLog } from '../../infra/read-db/side-tables';

const PUBLISHED = {
  name: 'kafka_published',
  columns: { destination: 'text', position: 'integer', stream: 'text', revision: 'integer', hash: 'text' },
  key: ['destination'],
} as const satisfies Table;

/** The last event published, which before the first has the position 0 and an empty hash. */
export interface Place extends Pick<StoredEvent, 'position' | 'hash'> {
  /** A release whose `source` named no ledger has published here, and readers may filter on that. */
  hasPlainSource: boolean;
}

export class Checkpoint {
  /** The key of a second row, which says that `source` names the ledger here. */
  private readonly mark: string;
  private hasPlainSource = false;

  constructor(
    private readonly store: { log: EventLog; readDb: ReadDb },
    private readonly destination: string,
  ) {
    this.mark = `${destination} names its ledger`;
  }

  /**
   * The place to go on from. It is the start if the event last published is no longer there, as after the log was moved
   * or restored: sending events again does no harm, but skipping one would.
   */
  async load(): Promise<Place> {
    const { log, readDb } = this.store;
    await ensureTable(readDb, PUBLISHED);
    const rows = await readDb.lookup(PUBLISHED, PUBLISHED.key, [[this.destination], [this.mark]]);
    const row = rows.find(({ destination }) => destination === this.destination);
    const hasPlainSource = (this.hasPlainSource = row !== undefined && rows.length === 1);
    const { position, hash } = row && (await isInLog(log, row)) ? row : { position: 0, hash: '' };
    return { position, hash, hasPlainSource };
  }

  /** Call it only once Kafka has this event and all before it. */
  async save({ position, stream, revision, hash }: StoredEvent): Promise<void> {
    const keys = this.hasPlainSource ? [this.destination] : [this.destination, this.mark];
    const rows = keys.map((key) => [key, position, stream, revision, hash]);
    await this.store.readDb.write((access) => access.upsert(PUBLISHED, rows));
  }
}
