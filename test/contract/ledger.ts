/** What a ledger must do on every store: the worked example, and races between ledgers that share it. */
import type { StoreAddress } from '../../infra/store';
import { PROJECTED_TABLES } from '../../projections';
import { CHECKPOINT } from '../../projections/checkpoint';
import { verifyLedger } from '../../services/core/audit/verify';
import type { Ledger } from '../../services/core/ledger/ledger';
import { range, useFresh } from './events';
import {
  apply,
  BALANCES,
  call,
  CHARGES,
  DISTRIBUTOR,
  EXAMPLE,
  INVOICE,
  openLedger,
  prepaid,
  rowsOf,
  topUp,
} from './example';

async function balances(ledger: Ledger) {
  return Object.fromEntries((await rowsOf(ledger, 'accounts')).map(({ account, balance }) => [account, balance]));
}

async function charges(ledger: Ledger) {
  const rows = (await rowsOf(ledger, 'charges')).filter(({ amount }) => amount !== 0);
  return Object.fromEntries(rows.map(({ account, kind, month, amount }) => [`${account} ${kind} ${month}`, amount]));
}

const count = (statuses: string[], wanted: string) => statuses.filter((status) => status === wanted).length;

/** Minute-long calls at 1.05 each, in no order of time. */
const calls = (account: string, total: number) =>
  range(total).map((n) => ({ ...call(account, `02-${10 + ((n * 7) % 19)}`, 60), id: `call-${n}` }));

export function ledgerContract(freshAddress: () => Promise<StoreAddress>) {
  let builds: number;
  const progress = (done: number, total: number) => void (builds += Number(done === total));
  const open = useFresh(async () => {
    const address = await freshAddress();
    builds = 0;
    return () => openLedger(address, { progress });
  });

  test('the worked example gives its figures, is all duplicates to another process, and survives a rebuild', async () => {
    const ledger = await open();
    expect(await apply(ledger, EXAMPLE)).toEqual(EXAMPLE.map(() => 'accepted'));
    expect(await balances(ledger)).toMatchObject(BALANCES);
    expect(await charges(ledger)).toEqual(CHARGES);

    const other = await open();
    expect(await apply(other, EXAMPLE)).toEqual(EXAMPLE.map(() => 'duplicate'));
    const everything = () => Promise.all(PROJECTED_TABLES.map(({ name }) => rowsOf(ledger, name)));
    const before = await everything();
    await other.rebuild();
    expect(await everything()).toEqual(before);
  });

  test('ledgers that start on an empty store at once, and are all sent the example, apply it once', async () => {
    const ledgers = await Promise.all(range(3).map(() => open()));
    const results = await Promise.all(ledgers.map((ledger) => apply(ledger, EXAMPLE)));
    const byCommand = EXAMPLE.map((_, n) => results.map((statuses) => statuses[n]).sort());
    expect(byCommand).toEqual(EXAMPLE.map(() => ['accepted', 'duplicate', 'duplicate']));
    expect(await charges(ledgers[0]!)).toEqual(CHARGES);

    const issued = await Promise.all(ledgers.map((ledger) => apply(ledger, [INVOICE])));
    expect(issued.flat().sort()).toEqual(['accepted', 'duplicate', 'duplicate']);
    expect((await rowsOf(ledgers[0]!, 'invoices')).map(({ number }) => number)).toEqual([1, 2]);
    expect((await verifyLedger(ledgers[0]!)).faults).toEqual([]);
  });

  test('of ledgers that start together after an upgrade, only one builds the read models', async () => {
    const old = await open();
    await apply(old, [...DISTRIBUTOR, ...prepaid('a')]);
    await (await old.current()).write((access) => access.recreate([CHECKPOINT]));
    const ledgers = await Promise.all(range(3).map(() => open()));
    expect([builds, await balances(ledgers[2]!)]).toEqual([1, { a: 155_00 }]);
  });

  test('two ledgers that race for one account count each record once', async () => {
    const ledgers = [await open(), await open()];
    await apply(ledgers[0]!, [...DISTRIBUTOR, ...prepaid('a')]);
    const records = calls('a', 60);
    const results = await Promise.all(
      [records.slice(0, 45), records.slice(15).reverse()].map(async (mine, n) => {
        const statuses: string[] = [];
        while (mine.length) statuses.push(...(await apply(ledgers[n]!, mine.splice(0, 3))));
        return statuses;
      }),
    );
    expect([count(results.flat(), 'accepted'), count(results.flat(), 'duplicate')]).toEqual([60, 30]);
    expect(await balances(ledgers[1]!)).toEqual({ a: 155_00 - 60 * 1_05 });
  });

  test('of ledgers that race to spend one PIN on different accounts, one does', async () => {
    const ledgers = await Promise.all(range(3).map(() => open()));
    await apply(ledgers[0]!, [...DISTRIBUTOR, ...range(3).flatMap((n) => prepaid(`a${n}`))]);
    const results = await Promise.all(ledgers.map((ledger, n) => apply(ledger, [topUp(`a${n}`)])));
    expect(results.flat().sort()).toEqual(['accepted', 'pin-used', 'pin-used']);
    expect(Object.values(await balances(ledgers[0]!)).sort()).toEqual([155_00, 155_00, 655_00]);
  });

  test('a duplicate is still known while another process rebuilds the read models', async () => {
    const [worker, operator] = [await open(), await open()];
    const records = calls('a', 40);
    await apply(worker, [...DISTRIBUTOR, ...prepaid('a'), ...records]);
    await worker.current();
    let rebuilding = true;
    const rebuilds = Promise.all(range(4).map(() => operator.rebuild())).finally(() => (rebuilding = false));
    do {
      expect(count(await apply(worker, records), 'duplicate')).toBe(40);
      await new Promise(setImmediate);
    } while (rebuilding);
    await rebuilds;
    expect(await balances(worker)).toEqual({ a: 155_00 - 40 * 1_05 });
  });

  test('a batch for one account that is too large for one append is split', async () => {
    const ledger = await open();
    await apply(ledger, [...DISTRIBUTOR, ...prepaid('a')]);
    const records = range(3000).map((n) => ({ ...call('a', '02-01', 60), id: `${n}`.padStart(120, '0') }));
    expect(count(await apply(ledger, records), 'accepted')).toBe(3000);
    expect(await rowsOf(await open(), 'accounts')).toMatchObject([{ balance: 0, uncovered: 3000 * 1_05 - 155_00 }]);
  });
}
