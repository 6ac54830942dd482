import { inspect } from 'node:util';
import { LedgerError, StoreUnavailableError } from '../../../infra/errors';
import { NO_STREAM } from '../../../infra/log/event-log';
import { openPostgresLog } from '../../../infra/postgres/log';
import { openPostgresReadDb } from '../../../infra/postgres/read-db';
import { append, drain, range, streamValues, valuesOf } from '../../contract/events';
import { PASSWORD, runSql, startPostgres, type Postgres } from '../../support/postgres';

let server: Postgres;
let url: string;
const opened: { close(): Promise<void> }[] = [];
const keep = <T extends (typeof opened)[0]>(one: T) => (opened.push(one), one);
const openLog = (at = url) => openPostgresLog(at).then(keep);
const failure = (work: Promise<unknown>) => work.then(() => new Error('It did not fail.')).catch((error) => error);

beforeAll(async () => {
  server = await startPostgres();
});
beforeEach(async () => {
  url = await server.createDatabase();
});
afterEach(() => Promise.all(opened.splice(0).map((one) => one.close())));
afterAll(() => server.close());

describe('the table of events', () => {
  test('is JSON text that plain SQL can read', async () => {
    await (await openLog()).append([append('a', NO_STREAM, 'x')]);
    expect(await runSql(url, `SELECT stream, data, data::json->>'value' AS value FROM events`)).toEqual([
      { stream: 'a', data: '{"value":"x"}', value: 'x' },
    ]);
  });

  test.each([`UPDATE events SET data = '{}'`, 'DELETE FROM events', 'TRUNCATE events'])('refuses %s', async (sql) => {
    const log = await openLog();
    await log.append([append('a', NO_STREAM, 'x')]);
    await expect(runSql(url, sql)).rejects.toThrow('events are permanent');
    expect(await streamValues(log, 'a')).toEqual(['x']);
  });
});

describe('opening', () => {
  test('many processes start on an empty database at once', async () => {
    await Promise.all(range(8).flatMap(() => [openLog(), openPostgresReadDb(url).then(keep)]));
    expect(await runSql(url, 'SELECT version FROM log_format')).toEqual([{ version: 1 }]);
  });

  test('a log from a newer version is refused', async () => {
    await openLog();
    await runSql(url, 'UPDATE log_format SET version = 99');
    await expect(openLog()).rejects.toThrow(/format 99, from a newer airledger.*Upgrade/);
  });

  test("another application's table named events is left alone", async () => {
    await runSql(url, 'CREATE TABLE events (id integer)');
    await expect(openLog()).rejects.toThrow('has a table "events" but no ledger');
  });

  test('a database that is not in UTF-8 is refused', async () => {
    await runSql(url, `CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0`);
    await expect(openLog(url.replace(/\w+$/, 'latin'))).rejects.toThrow('is in LATIN1');
  });

  test.each([
    ['a wrong password', (good: string) => good.replace(PASSWORD, `${PASSWORD}x`), 'password authentication failed'],
    ['a missing database', (good: string) => `${good}_typo`, '_typo" does not exist'],
    ['a bare slash in the password', (good: string) => good.replace(PASSWORD, `1/${PASSWORD}`), 'Percent-encode'],
    ['a bad port', (good: string) => good.replace(`:${server.port}`, ':port'), 'cannot be read'],
    ['a missing certificate', (good: string) => `${good}?sslrootcert=no-such.pem`, 'no-such.pem'],
  ])('%s is explained, without the password', async (_, spoil, message) => {
    const error = await failure(openLog(spoil(url)));
    expect([error.constructor, error.message]).toEqual([LedgerError, expect.stringContaining(message)]);
    expect(inspect(error)).not.toContain(PASSWORD);
  });

  test("the server's defaults for isolation and durability do not weaken an append", async () => {
    const database = url.split('/').at(-1);
    await runSql(url, `ALTER DATABASE ${database} SET default_transaction_isolation = 'repeatable read'`);
    await runSql(url, `ALTER DATABASE ${database} SET synchronous_commit = off`);
    const logs = await Promise.all(range(4).map(() => openLog()));
    await Promise.all(range(40).map((n) => logs[n % 4]!.append([append(`s${n}`, NO_STREAM, n)])));
    await server.restart('crash');
    expect(await drain(await openLog())).toHaveLength(40);
  });
});

describe('an outage', () => {
  const marks = { name: 'marks', columns: { mark: 'integer' }, key: ['mark'] } as const;

  test.each(['clean', 'crash'] as const)('after a %s stop, calls say so, and work again later', async (how) => {
    const [log, db] = [await openLog(), keep(await openPostgresReadDb(url))];
    await log.append([append('a', NO_STREAM, 'kept')]);
    await db.write((access) => access.recreate([marks]));

    const cutShort = await failure(
      db.write(async (access) => {
        await access.upsert(marks, [[1]]);
        await server.stop(how);
      }),
    );
    const errors = await Promise.all(
      [
        log.append([append('a', 0, 'lost')]),
        log.readAll(0, 10),
        db.lookup(marks, ['mark'], [[1]]),
        db.query.selectNoFrom((eb) => eb.lit(1).as('one')).execute(),
        db.snapshot(async () => {}),
        openLog(),
      ].map(failure),
    );
    await server.start();

    for (const error of [cutShort, ...errors]) {
      expect(error).toBeInstanceOf(StoreUnavailableError);
      expect(error.message).toContain(`127.0.0.1:${server.port}/`);
      expect(inspect(error)).not.toContain(PASSWORD);
    }
    await log.append([append('a', 0, 'next')]);
    expect(valuesOf(await drain(log))).toEqual(['kept', 'next']);
    expect(await db.write((access) => access.lookup(marks, ['mark'], [[1]]))).toEqual([]);
  });

  test('a write that hides a failed statement is not reported as committed', async () => {
    const db = keep(await openPostgresReadDb(url));
    await db.write(async () => {});
    await expect(db.write((access) => access.upsert(marks, [[1]]).catch(() => {}))).rejects.toThrow('rolled back');
  });
});
