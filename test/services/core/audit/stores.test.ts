/** A ledger moved from store to store, and the SQL that the manual gives for each. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { StoreAddress } from '../../../../infra/store';
import { restoreEvents } from '../../../../services/core/audit/restore';
import { EVENTSTORE, startEventStore } from '../../../support/eventstore';
import { tempFolder } from '../../../support/ledger';
import { type Postgres, runSql, startPostgres } from '../../../support/postgres';
import { booksOf, exportOf, fileOf } from './exports';
import { keptHistory } from './kept';
import { inLog, inStore, verify } from './tampering';

const copy = keptHistory();
const manual = readFileSync(join(__dirname, '../../../../docs/events.md'), 'utf8');
const [BALANCES, BAD_HASHES] = [...manual.matchAll(/```sql\n(.*?)```/gs)].map(([, query]) => query);

let postgres: Postgres;
let eventStore: Awaited<ReturnType<typeof startEventStore>>;
beforeAll(async () => void ([postgres, eventStore] = await Promise.all([startPostgres(), startEventStore()])));
afterAll(() => Promise.all([postgres.close(), eventStore.close()]));

async function move(from: StoreAddress, to: StoreAddress) {
  const file = fileOf(await exportOf(from));
  await inStore(to, (store) => restoreEvents(store, file));
  return to;
}

test(`from SQLite to PostgreSQL to ${EVENTSTORE} and back, the seal and the books stay the same`, async () => {
  let store: StoreAddress = { db: copy() };
  const [{ seal }, books] = [await verify(store), await booksOf(store)];
  const stores = [
    { db: await postgres.createDatabase() },
    { db: eventStore.createLedger(), readDb: tempFolder() },
    { db: tempFolder() },
  ];
  for (const next of stores) {
    store = await move(store, next);
    expect(await verify(store, { seal: seal! })).toMatchObject({ ok: true, seal, notes: [] });
    expect(await booksOf(store)).toEqual(books);
  }
});

test("on PostgreSQL an altered row and an edited event are found, the event also by the manual's query", async () => {
  const { db } = await move({ db: copy() }, { db: await postgres.createDatabase() });
  await runSql(db, `UPDATE read_models.accounts SET balance = 1 WHERE account = 'ship'`);
  expect((await verify(db)).faults).toMatchObject([{ table: 'accounts' }]);
  expect(await runSql(db, BAD_HASHES)).toEqual([]);
  await runSql(
    db,
    `DROP TRIGGER events_are_permanent ON events; UPDATE events SET data = data || ' ' WHERE stream = 'account-van' AND revision = 2`,
  );
  expect((await verify(db)).faults).toMatchObject([{ check: 'chain', stream: 'account-van', revision: 2 }]);
  expect(await runSql(db, BAD_HASHES)).toMatchObject([{ stream: 'account-van' }]);
});

test("the manual's query gives the ledger's balances", async () => {
  const db = copy();
  const held = (await booksOf({ db })).accounts.filter(({ balance }) => balance !== undefined);
  expect(inLog(db, (log) => log.prepare(BALANCES).all())).toEqual(
    held.map(({ account, balance }) => ({
      stream: `account-${account}`,
      hundredths: Number(balance!.replace('.', '')),
    })),
  );
});
