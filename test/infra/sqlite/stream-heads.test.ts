import { join } from 'node:path';
import Database from 'better-sqlite3';
import { SqliteLog } from '../../../infra/sqlite/log';
import { append, range, streamValues } from '../../contract/events';
import { useFolders } from '../../contract/folders';

const newFolder = useFolders();
let file: string;
const opened: SqliteLog[] = [];
const open = async () => opened[opened.push(await SqliteLog.open(file)) - 1]!;

beforeEach(() => void (file = join(newFolder(), 'ledger.db')));
afterEach(() => Promise.all(opened.splice(0).map((log) => log.close())));

function inFile<T>(work: (db: Database.Database) => T) {
  const db = new Database(file);
  try {
    return work(db);
  } finally {
    db.close();
  }
}
const savedThrough = () => inFile((db) => db.prepare('SELECT position FROM streams_through').pluck().get());
const many = (prefix: string, count: number) => range(count).map((n) => append(`${prefix}-${n}`, -1, n));

test('another connection knows of appends that the table of heads does not have', async () => {
  await (await open()).append([append('a', -1, 1, 2)]);
  expect(savedThrough()).toBe(0);
  const other = await open();
  expect(await other.append([append('a', -1, 9), append('b', -1, 1)])).toEqual(['conflict', [3]]);
  expect(await streamValues(other, 'a')).toEqual([1, 2]);
});

test('a connection that slept while the table was written trusts nothing that it knew', async () => {
  const [sleeper, busy] = [await open(), await open()];
  await sleeper.append([append('a', -1, 1)]);
  await busy.append([append('a', 0, 2), ...many('s', 100_000)]);
  await busy.append([append('s-7', 0, 'again')]);
  expect(savedThrough()).toBe(100_002);
  expect(await sleeper.append([append('a', 0, 9), append('s-7', 0, 9)])).toEqual(['conflict', 'conflict']);
  expect([await streamValues(sleeper, 'a'), await streamValues(sleeper, 's-7')]).toEqual([
    [1, 2],
    [7, 'again'],
  ]);
});

test("closing writes the table, with other connections' appends", async () => {
  const [first, second] = [await SqliteLog.open(file), await open()];
  await first.append(many('s', 600));
  await second.append([append('s-1', 0, 'again')]);
  await first.close();
  expect(savedThrough()).toBe(601);
  expect(await streamValues(await open(), 's-1')).toEqual([1, 'again']);
});

test('an append that fails halfway moves no head', async () => {
  const log = await open();
  await log.append([append('a', -1, 1)]);
  const broken = { stream: 'b', expected: -1, events: [{ type: 'noted', data: null as never, hash: '' }] };
  await expect(log.append([append('a', 0, 2), broken])).rejects.toMatchObject({ code: 'SQLITE_CONSTRAINT_NOTNULL' });
  expect(await log.append([append('a', 0, 3)])).toEqual([[2]]);
  expect(await streamValues(log, 'a')).toEqual([1, 3]);
});

test('a log that has lost its last events takes no more', async () => {
  const log = await SqliteLog.open(file);
  await log.append(many('s', 600));
  await log.close();
  inFile((db) => db.exec('DROP TRIGGER events_are_never_deleted; DELETE FROM events WHERE position = 600'));
  await expect((await open()).append([append('a', -1, 1)])).rejects.toThrow('its last events are gone');
});
