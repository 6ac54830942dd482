import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chainHash } from '../../domain/hash';
import { SqliteLog } from '../../infra/sqlite/log';
import { airledger, jsonLines } from '../support/cli';
import { account, apply, expectStopped, expectWhole, messages, usedStore, withSql } from './store';

const input = jsonLines(messages(100, 1));
const CALLS = [['apply', '-'], ['show', account], ['rebuild']];

async function expectUntouched(db: string, message: RegExp) {
  const log = () => readFileSync(join(db, 'ledger.db'));
  const before = log();
  for (const args of CALLS) expectStopped(await airledger([...args, '--db', db], { input }), message);
  expect(log().equals(before)).toBe(true);
}

test('a log of a newer format is refused, and left as it is', async () => {
  const db = await usedStore();
  withSql(join(db, 'ledger.db'), (sql) => sql.pragma('user_version = 99'));
  await expectUntouched(db, /ledger\.db has format 99, from a newer release.*upgrade airledger/);
});

test.each([
  ['version', { v: 99 }, /has version 99, from a newer release: upgrade airledger/],
  ['type', { type: 'roaming-rated' }, /"roaming-rated", which this release does not know: upgrade airledger/],
])('an event of a newer %s is never passed over', async (_what, change, message) => {
  const db = await usedStore();
  const log = await SqliteLog.open(join(db, 'ledger.db'));
  const { stream, revision, data, hash } = (await log.readAll(0, 1000)).at(-1)!;
  const event = { ...JSON.parse(data), revision: revision + 1, ...change };
  const newer = { type: event.type, data: JSON.stringify(event), hash: chainHash(hash, JSON.stringify(event)) };
  await log.append([{ stream, expected: revision, events: [newer] }]);
  await log.close();
  await expectUntouched(db, message);
});

test('read models of another release are made again without a word', async () => {
  const db = await usedStore();
  withSql(join(db, 'read-models.db'), (sql) => sql.exec(`UPDATE checkpoint SET shape = 'newer'; DELETE FROM receipts`));
  const run = await apply(db, jsonLines(messages(0, 1)));
  expect([run.stderr, run.json()]).toMatchObject(['', [{ status: 'duplicate' }]]);
  await expectWhole(db);
});
