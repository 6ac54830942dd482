/** What every `ReadDb` must do. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { ReadAccess, ReadDb, Table, Tables } from '../../infra/read-db/read-db';
import { latch, range, useFresh, type Fresh } from './events';

const totals = {
  name: 'totals',
  columns: { owner: 'text', month: 'integer', cents: 'integer', note: 'text?', order: 'integer?' },
  key: ['owner', 'month'],
  indexes: [['month', 'note']],
  sums: ['cents'],
} as const satisfies Table;

const reshaped = { ...totals, columns: { ...totals.columns, extra: 'text?' } } as const satisfies Table;

const select = (db: ReadAccess) => db.query.withTables<Tables<typeof totals>>().selectFrom('totals');
const cents = async (db: ReadAccess) =>
  (await select(db).select('cents').orderBy('owner').orderBy('month').execute()).map((row) => row.cents);
const row = (owner: string, month: number, amount: number) => [owner, month, amount, null, null];

export function readDbContract(fresh: Fresh<ReadDb>) {
  const open = useFresh(fresh);

  async function openWith(...rows: (string | number | null)[][]) {
    const db = await open();
    await db.write(async (access) => {
      await access.recreate([totals]);
      await access.upsert(totals, rows);
    });
    return db;
  }

  test('it starts with no tables, for however many processes start at once', async () => {
    const [db] = await Promise.all(range(4).map(() => open()));
    expect(await db!.tableNames()).toEqual([]);
    await db!.write((access) => access.recreate([totals]));
    expect(await db!.tableNames()).toEqual(['totals']);
  });

  test('a row merges by key: sums add, and the other columns are replaced', async () => {
    const db = await openWith(['a', 1, 5, 'first', 7], ['a', 2, 1, 'NULL', null]);
    await db.write((access) => access.upsert(totals, [['a', 1, -2, null, Number.MAX_SAFE_INTEGER]]));
    expect(await select(db).selectAll().orderBy('month').execute()).toEqual([
      { owner: 'a', month: 1, cents: 3, note: null, order: Number.MAX_SAFE_INTEGER },
      { owner: 'a', month: 2, cents: 1, note: 'NULL', order: null },
    ]);
  });

  test('a table that is all key takes a row twice', async () => {
    const names = { name: 'names', columns: { name: 'text' }, key: ['name'] } as const;
    const db = await open();
    await db.write(async (access) => {
      await access.recreate([names]);
      await access.upsert(names, [['a']]);
      await access.upsert(names, [['a'], ['']]);
    });
    expect(await db.lookup(names, ['name'], [['a'], [''], ['b']])).toHaveLength(2);
  });

  test('lookup and remove go by the whole key or its start', async () => {
    const db = await openWith(row('a', 1, 1), row('a', 2, 2), row('b', 1, 3), row('c', 2, 4));
    const find = async (columns: string[], ...keys: (string | number)[][]) =>
      (await db.lookup(totals, columns, keys)).map((found) => found.cents).sort();
    expect(await find(['owner', 'month'], ['a', 2], ['b', 1], ['c', 1])).toEqual([2, 3]);
    expect(await find(['owner'], ['a'], ['A'], ['c'])).toEqual([1, 2, 4]);
    expect(await find(['owner'])).toEqual([]);
    await db.write(async (access) => {
      await access.remove(totals, ['owner'], []);
      await access.remove(totals, ['owner'], [['a'], ['none']]);
      await access.remove(
        totals,
        ['owner', 'month'],
        [
          ['b', 2],
          ['c', 2],
        ],
      );
    });
    expect(await cents(db)).toEqual([3]);
  });

  test('tens of thousands of rows go in one call', async () => {
    const rows = range(40_000).map((n) => row(`owner-${n}`, n % 12, n));
    const db = await openWith(...rows);
    const keys = rows.map((values) => values.slice(0, 2));
    expect((await db.lookup(totals, ['owner', 'month'], keys)).length).toBe(40_000);
    await db.write((access) => access.remove(totals, ['owner', 'month'], keys.slice(1)));
    expect(await cents(db)).toEqual([0]);
  });

  test('text stays text and sorts by its UTF-8 bytes; counts and sums are numbers', async () => {
    const owners = ['', '"{,}\\', "'; --", '007', '1e3', 'B', 'a', 'a b', 'ab', 'é', '\uFF5E', '🛰'];
    const db = await openWith(...owners.map((owner) => row(owner, 1, 2 ** 32)).reverse());
    expect((await select(db).select('owner').orderBy('owner').execute()).map(({ owner }) => owner)).toEqual(owners);
    expect(
      await db.lookup(
        totals,
        ['owner'],
        owners.map((owner) => [owner]),
      ),
    ).toHaveLength(owners.length);
    const sums = select(db).select(({ fn }) => [fn.countAll().as('rows'), fn.sum('cents').as('sum')]);
    expect(await sums.where('owner', '>', 'B').execute()).toEqual([{ rows: 6, sum: 6 * 2 ** 32 }]);
  });

  test('text with U+0000, as a poison message may have, is written and found again', async () => {
    const db = await openWith(['a\0b', 1, 1, '\0', null], row('a', 1, 2));
    expect(await db.lookup(totals, ['owner'], [['a\0b']])).toMatchObject([{ cents: 1 }]);
    expect(await select(db).select('cents').where('note', '=', '\0').execute()).toEqual([{ cents: 1 }]);
  });

  test('a write sees its own rows, nobody else does, and a failure undoes all of it', async () => {
    const db = await openWith(row('a', 1, 1));
    const failing = db.write(async (access) => {
      await access.upsert(totals, [row('a', 1, 10)]);
      expect([await cents(access), await cents(db)]).toEqual([[11], [1]]);
      expect(await access.lookup(totals, ['owner'], [['a']])).toMatchObject([{ cents: 11 }]);
      await access.recreate([reshaped]);
      throw new Error('no good');
    });
    await expect(failing).rejects.toThrow('no good');
    expect(await db.write((access) => cents(access))).toEqual([1]);
  });

  test('writers take turns, in one process and across several', async () => {
    const dbs = [await openWith(['a', 1, 0, null, 0]), await open()];
    await Promise.all(
      range(30).map((n) =>
        dbs[n % 2]!.write(async (access) => {
          const [found] = await access.lookup(totals, ['owner'], [['a']]);
          await new Promise(setImmediate);
          await access.upsert(totals, [['a', 1, 0, null, found!.order! + 1]]);
        }),
      ),
    );
    expect(await dbs[0]!.lookup(totals, ['owner'], [['a']])).toMatchObject([{ order: 30 }]);
  });

  test('a writer is told while another waits for its turn, and not before or after', async () => {
    const [db, other] = [await openWith(), await open()];
    let waiting: Promise<boolean> | undefined;
    await db.write(async (access) => {
      expect(await access.isAwaited()).toBe(false);
      waiting = other.write((next) => next.isAwaited());
      while (!(await access.isAwaited())) await new Promise((resolve) => setTimeout(resolve, 10));
    });
    expect([await waiting, await db.write((access) => access.isAwaited())]).toEqual([false, false]);
  });

  test('a snapshot holds still while others write', async () => {
    const db = await openWith(row('a', 1, 1));
    await db.snapshot(async (access) => {
      expect(await cents(access)).toEqual([1]);
      await db.write((writer) => writer.upsert(totals, [row('a', 1, 1), row('b', 1, 5)]));
      expect([await cents(access), await cents(db)]).toEqual([[1], [2, 5]]);
      expect(await access.lookup(totals, ['owner'], [['a'], ['b']])).toMatchObject([{ cents: 1 }]);
    });
  });

  describe.each([
    ['the same shape', totals, row('a', 1, 2)],
    ['another shape', reshaped, [...row('a', 1, 2), 'extra']],
  ])('while a table is made anew in %s', (_, table, newRow) => {
    /** Long enough for what does not have to wait. The outcome must be right either way. */
    const doneOrWaiting = (work: Promise<unknown>) => Promise.race([work, sleep(300)]);

    test('readers never find it empty or missing', async () => {
      const [db, other] = [await openWith(row('a', 1, 1), row('gone', 1, 1)), await open()];
      let reads: Promise<number[]>[] = [];
      await db.write(async (access) => {
        await access.recreate([table]);
        expect(await cents(access)).toEqual([]);
        const look = async (from: ReadAccess) => (await from.lookup(totals, ['owner'], [['a']])).map((r) => r.cents);
        reads = [db, other].flatMap((from) => [look(from), cents(from), from.snapshot(look)]);
        await doneOrWaiting(Promise.all(reads));
        await access.upsert(table, [newRow]);
      });
      for (const found of await Promise.all(reads)) expect([1, 2]).toContain(found[0]);
      expect(await cents(other)).toEqual([2]);
    });

    test('a snapshot that began earlier, and has not touched it yet, finds the old rows', async () => {
      const marks = { name: 'marks', columns: { mark: 'integer' }, key: ['mark'] } as const;
      const [db, other] = [await openWith(row('a', 1, 1)), await open()];
      await db.write((access) => access.recreate([marks]));
      const [begun, rebuilt] = [latch(), latch()];
      const reading = other.snapshot(async (access) => {
        await access.lookup(marks, ['mark'], [[1]]);
        begun.open();
        await doneOrWaiting(rebuilt.opened);
        return cents(access);
      });
      await begun.opened;
      await db.write(async (access) => {
        await access.recreate([table]);
        await access.upsert(table, [newRow]);
      });
      rebuilt.open();
      expect([await reading, await cents(other)]).toEqual([[1], [2]]);
    });
  });
}
