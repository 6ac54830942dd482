/** The wrong PINs that servers tell each other of, in a table that no projection owns. It holds no PIN. */
import { randomUUID } from 'node:crypto';
import type { Instant } from '../../../domain/calendar';
import type { Queries, ReadDb, RowOf, Table, Tables } from '../../../infra/read-db/read-db';
import { ensureTable } from '../../../infra/read-db/side-tables';
import { within } from '../../../infra/within';

const WRONG_PINS = {
  name: 'wrong_pins',
  columns: { id: 'text', api_key: 'text', account: 'text', at: 'integer' },
  key: ['id'],
} as const satisfies Table;

export type WrongPin = RowOf<typeof WRONG_PINS>;

/** The read models may be locked for seconds. A server then goes by its own count, and holds up no command. */
const WAIT_MS = 500;

const rowsIn = (query: Queries): ReturnType<typeof query.withTables<Tables<typeof WRONG_PINS>>> => query.withTables();

export class WrongPins {
  /** When each was tried that this server has counted already. */
  private readonly counted = new Map<string, Instant>();

  constructor(private readonly db: ReadDb) {}

  /** Those since then that this server has not counted yet. Before the first wrong PIN there is no table. */
  async news(since: Instant): Promise<WrongPin[]> {
    const reading = rowsIn(this.db.query).selectFrom('wrong_pins').selectAll().where('at', '>', since).execute();
    const rows = await within(
      WAIT_MS,
      reading.catch(() => []),
      () => [],
    );
    for (const [id, at] of this.counted) if (at <= since) this.counted.delete(id);
    const news = rows.filter(({ id }) => !this.counted.has(id));
    for (const { id, at } of news) this.counted.set(id, at);
    return news;
  }

  /** Adds these, and drops those that no longer count. */
  async tell(tries: readonly { key: string; account: string }[], at: Instant, since: Instant): Promise<void> {
    const rows = tries.map(({ key, account }) => [randomUUID(), key, account, at] as const);
    for (const [id] of rows) this.counted.set(id, at);
    const writing = ensureTable(this.db, WRONG_PINS).then(() =>
      this.db.write(async (access) => {
        await rowsIn(access.query).deleteFrom('wrong_pins').where('at', '<=', since).execute();
        await access.upsert(WRONG_PINS, rows);
      }),
    );
    await within(
      WAIT_MS,
      writing.catch(() => undefined),
      () => undefined,
    );
  }
}
