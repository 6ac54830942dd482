/** A small embedded store to do harm to, and what must hold afterwards. */
import { closeSync, openSync, writeSync } from 'node:fs';
import Database from 'better-sqlite3';
import { airledger, jsonLines } from '../support/cli';
import { command, opening, testLedger } from '../support/ledger';

export const account = 'yacht';
const PIN = '4000123456789012';

export const topUp = () => jsonLines([command('top-up', '2006-08-01', { id: 'top-up', account, pin: PIN })]);

/** Each costs 0.38. */
export const messages = (from: number, count: number) =>
  Array.from({ length: count }, (_, index) => ({
    id: `sms-${from + index}`,
    type: 'rate-usage',
    at: new Date(Date.UTC(2006, 6, 1) + (from + index) * 1000).toISOString(),
    account,
    service: 'sms',
  }));

/** Its account has paid for 100 messages from 20,000.00, and its PIN is unspent. */
export async function usedStore() {
  const { db, given, close } = await testLedger();
  await given(
    opening({ [account]: 'bgan-prepay-12m' }),
    command('register-pins', '2006-01-02', { distributor: 'dp-1', amount: '500', currency: 'USD', pins: [PIN] }),
    command('activate', '2006-06-01', { account, initialBalance: '20000' }),
    messages(0, 100),
  );
  await close();
  return db;
}

const BALANCE = '19962.00';

export const apply = (db: string, input: string, options: Parameters<typeof airledger>[1] = {}) =>
  airledger(['apply', '-', '--db', db, '--json'], { input, ...options });

/** Exit status 2, and one line that says why: no stack. */
export function expectStopped({ status, stderr }: Awaited<ReturnType<typeof airledger>>, message: RegExp) {
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/^airledger: [^\n]+\n$/) });
  expect(stderr).toMatch(message);
}

export async function expectWhole(db: string, balance = BALANCE) {
  expect((await airledger(['show', account, '--db', db, '--json'])).json()).toMatchObject([{ balance }]);
  expect((await airledger(['verify', '--db', db, '--json'])).json()).toMatchObject([{ ok: true }]);
}

export function withSql<T>(file: string, work: (db: Database.Database) => T) {
  const db = new Database(file);
  try {
    return work(db);
  } finally {
    db.close();
  }
}

export function overwrite(file: string, offset: number, length: number) {
  const descriptor = openSync(file, 'r+');
  writeSync(descriptor, Buffer.alloc(length, 0xa5), 0, length, offset);
  closeSync(descriptor);
}

/** Ruins the first page of a table. */
export function ruinTable(file: string, table: string) {
  const [page, size] = withSql(file, (db) => [
    db.prepare('SELECT rootpage FROM sqlite_master WHERE name = ?').pluck().get(table) as number,
    db.pragma('page_size', { simple: true }) as number,
  ]);
  overwrite(file, (page - 1) * size, size);
}
