import type { Table } from '../../../../infra/read-db/read-db';
import { PROJECTED_TABLES } from '../../../../projections';
import { CHECKPOINT } from '../../../../projections/checkpoint';
import { keptHistory } from './kept';
import { eventsIn, inLog, inReadModels, verify } from './tampering';

const copy = keptHistory();
const ship = (revision: number) => `stream = 'account-ship' AND revision = ${revision}`;

async function firstFault(db: string) {
  const report = await verify(db);
  expect(report).toMatchObject({ ok: false, seal: null });
  return report.faults[0];
}

test('the untouched history passes every check', async () => {
  const report = await verify(copy());
  expect(report).toMatchObject({ ok: true, faults: [], notes: [], accounts: 5 });
  expect(report.checks.filter(({ status }) => status !== 'passed').map(({ check }) => check)).toEqual(['seal']);
});

describe('rows of the log', () => {
  const swap = (a: string, b: string) => `
    CREATE TEMP TABLE pair AS SELECT position FROM events WHERE (${a}) OR (${b});
    UPDATE events SET position = position - (SELECT sum(position) FROM pair) WHERE position IN pair;
    UPDATE events SET position = -position WHERE position < 0`;

  test.each([
    ['edited', `UPDATE events SET data = replace(data, '"by":"test"', '"by":"else"') WHERE ${ship(3)}`, /hash/],
    ['given another hash', `UPDATE events SET hash = '00' || substr(hash, 3) || '0' WHERE ${ship(3)}`, /hash/],
    ['deleted', `DELETE FROM events WHERE ${ship(3)}`, /missing/],
    ['reordered', swap(ship(3), ship(4)), /out of order/],
    ['given another type', `UPDATE events SET type = 'funds-reserved' WHERE ${ship(3)}`, /filed as "funds-reserved"/],
    ['given another revision', `UPDATE events SET revision = 77 WHERE ${ship(3)}`, /event 77 is in its place/],
    ['unlinked', `UPDATE events SET previous = 1 WHERE ${ship(4)}`, /index of streams/],
  ])('one that is %s is named', async (_how, statement, message) => {
    const db = copy();
    inLog(db, (log) => log.exec(statement));
    const fault = await firstFault(db);
    expect(fault).toMatchObject({ check: 'chain', stream: 'account-ship', revision: 3 });
    expect(fault.message).toMatch(message);
  });

  test('one that is moved to another stream is named by its position', async () => {
    const db = copy();
    const position = inLog(db, (log) =>
      log
        .prepare(`UPDATE events SET stream = 'account-other' WHERE ${ship(3)} RETURNING position`)
        .pluck()
        .get(),
    );
    expect(await firstFault(db)).toMatchObject({ check: 'chain', position });
  });

  test('events of two streams that change places', async () => {
    const db = copy();
    inLog(db, (log) =>
      log.exec(swap(`stream = 'account-van' AND revision = 3`, `stream = 'account-camp' AND revision = 0`)),
    );
    expect(await firstFault(db)).toMatchObject({ check: 'chain' });
  });

  test('of two faults, the earlier comes first', async () => {
    const db = copy();
    inLog(db, (log) =>
      log.exec(
        `UPDATE events SET data = data || ' ' WHERE revision = 1 AND stream IN ('account-pool', 'account-ship')`,
      ),
    );
    expect((await verify(db)).faults.map(({ stream }) => stream)).toEqual(['account-ship', 'account-pool']);
  });

  test('a cut tail shows against the checkpoint', async () => {
    const db = copy();
    const { stream, revision } = eventsIn(db).at(-1);
    inLog(db, (log) =>
      log.exec('DELETE FROM events WHERE position = (SELECT max(position) FROM events); DROP TABLE streams'),
    );
    expect(await firstFault(db)).toMatchObject({
      stream,
      revision,
      message: expect.stringMatching(/tail has been cut/),
    });
  });

  test.each([
    [
      "a stream's last event",
      `stream = 'account-van' AND revision = (SELECT max(revision) FROM events WHERE stream = 'account-van')`,
    ],
    ['a whole account', `stream = 'account-van'`],
    ['an item in suspense', `stream LIKE 'suspense-%'`],
  ])('the removal of %s shows against the read models', async (_what, condition) => {
    const db = copy();
    inLog(db, (log) => log.exec(`DELETE FROM events WHERE ${condition}; DROP TABLE streams`));
    expect((await verify(db)).checks).toContainEqual(
      expect.objectContaining({ check: 'read-models', status: 'failed' }),
    );
  });
});

describe('rows of the read models', () => {
  const TABLES: readonly Table[] = [...PROJECTED_TABLES, CHECKPOINT];

  /** Makes one change to every table at once, and returns the tables that it changed and those that are blamed. */
  async function changeEach(tables: readonly Table[], statement: (table: Table) => string) {
    const db = copy();
    const changed = inReadModels(db, (models) =>
      tables.filter((table) => models.prepare(statement(table)).run().changes === 1),
    );
    const { faults } = await verify(db);
    // A row for a stream that the log lacks is also just what a stream that has been lost whole leaves behind.
    const invented = faults.filter(({ check, stream }) => check === 'chain' && /^(account-)?7777$/.test(stream ?? ''));
    const others = faults.filter((fault) => !invented.includes(fault));
    expect(others.filter(({ check }) => check !== 'read-models')).toEqual([]);
    expect([...new Set(others.map(({ table }) => table))]).toEqual(changed.map(({ name }) => name));
    return changed.length;
  }

  const firstRow = ({ name, key }: Table) => {
    const columns = key.map((column) => `"${column}"`).join(', ');
    return `(${columns}) IN (SELECT ${columns} FROM ${name} LIMIT 1)`;
  };
  const changes: Record<string, (table: Table) => string> = {
    altered(table) {
      const [column, type] = Object.entries(table.columns).at(-1)!;
      const other = type.startsWith('text') ? `coalesce("${column}", '') || 'x'` : `coalesce("${column}", 0) + 1`;
      return `UPDATE ${table.name} SET "${column}" = ${other} WHERE ${firstRow(table)}`;
    },
    added: ({ name, columns }) => `INSERT INTO ${name} VALUES (${Object.keys(columns).fill('7777').join(', ')})`,
    removed: (table) => `DELETE FROM ${table.name} WHERE ${firstRow(table)}`,
  };

  test.each(Object.keys(changes))('one that is %s is caught in every table', async (how) => {
    let tables = 0;
    // Few at a time, since only so many faults are listed; and the checkpoint alone, since it decides what is compared.
    for (let start = 0; start < PROJECTED_TABLES.length; start += 8)
      tables += await changeEach(PROJECTED_TABLES.slice(start, start + 8), changes[how]);
    tables += await changeEach([CHECKPOINT], changes[how]);
    // A table that is filled only by a long log has no row to alter or remove.
    expect(tables).toBeGreaterThanOrEqual(how === 'added' ? TABLES.length : 14);
  });

  test('the fault names the row, the column and both values', async () => {
    const db = copy();
    inReadModels(db, (models) => models.exec(`UPDATE accounts SET balance = 1 WHERE account = 'van'`));
    expect((await firstFault(db)).message).toBe('table accounts, account "van": balance is 1, where the log gives 0');
  });

  test('a dropped table is a fault, not a crash', async () => {
    const db = copy();
    inReadModels(db, (models) => models.exec('DROP TABLE charges'));
    expect(await firstFault(db)).toMatchObject({ table: 'charges', message: expect.stringMatching(/cannot be read/) });
  });
});
