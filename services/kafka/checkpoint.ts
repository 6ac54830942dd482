/** How far the log has been published to one topic of one cluster. No projection owns it, so `rebuild` leaves it be. */
import type { EventLog, StoredEvent } from '../../infra/log/event-log';
import type { ReadDb, Table } from '../../infra/read-db/read-db';
import { ensureTable, isInLog } from '../../infra/read-db/side-tables';

const PUBLISHED = {
  name: 'kafka_published',
  columns: { destination: 'text', position: 'integer', stream: 'text', revision: 'integer', hash: 'text' },
  key: ['destination'],
} as const satisfies Table;

export class Checkpoint {
  constructor(
    private readonly store: { log: EventLog; readDb: ReadDb },
    private readonly destination: string,
  ) {}

  /**
   * The position to go on from. It is 0 if the event last published is no longer there, as after the log was moved or
   * restored: sending events again does no harm, but skipping one would.
   */
  async load(): Promise<number> {
    const { log, readDb } = this.store;
    await ensureTable(readDb, PUBLISHED);
    const [row] = await readDb.lookup(PUBLISHED, PUBLISHED.key, [[this.destination]]);
    return row && (await isInLog(log, row)) ? row.position : 0;
  }

  /** Call it only once Kafka has this event and all before it. */
  async save({ position, stream, revision, hash }: StoredEvent): Promise<void> {
    const row = [this.destination, position, stream, revision, hash];
    await this.store.readDb.write((access) => access.upsert(PUBLISHED, [row]));
  }
}
