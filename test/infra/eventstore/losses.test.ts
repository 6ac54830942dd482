/** Deleted and truncated streams, on the EventStoreDB STAND-IN. */
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { READ_MODELS_FILE } from '../../../infra/store';
import { rebuildReadModels } from '../../../services/core/audit/rebuild';
import { restoreEvents } from '../../../services/core/audit/restore';
import { lostEventsSuite, twoAccounts } from '../../faults/lost-events';
import { exportOf, fileOf } from '../../services/core/audit/exports';
import { inStore, verify } from '../../services/core/audit/tampering';
import { StandIn } from '../../support/eventstore/stand-in';
import type { Storage } from '../../support/eventstore/storage';
import { cleanUp, command, opening, tempFolder, testLedger } from '../../support/ledger';

let standIn: StandIn;
beforeEach(async () => void (standIn = await StandIn.start()));
afterEach(() => cleanUp().finally(() => standIn.close()));

const newAddress = (ledger = 'airledger') => ({ db: `${standIn.url}&ledger=${ledger}`, readDb: tempFolder() });
const adjust = (account: string) => command('adjust-balance', '2006-07-01', { account, amount: 1, reason: 'x' });

describe('on the EventStoreDB stand-in', () =>
  lostEventsSuite(async () => {
    const address = newAddress();
    return {
      address,
      async remove(stream, first, last) {
        const [{ storage }, name] = [standIn, `airledger.${stream}`];
        if (first > 0) storage.remove(name, ({ revision }) => revision >= first && revision <= last);
        else if (last < storage.lastRevision(name)) storage.limit(name, { $tb: last + 1 });
        else storage.tombstone(name);
        storage.scavenge();
      },
      inReadModels: async (sql) => new Database(join(address.readDb, READ_MODELS_FILE)).exec(sql).close(),
    };
  }));

const HARMS: [string, (storage: Storage, name: string) => void, string][] = [
  ['a soft delete', (storage, name) => storage.softDelete(name), '0 to 4'],
  ['$tb', (storage, name) => storage.limit(name, { $tb: 2 }), '0 to 1'],
  ['$tb past the end', (storage, name) => storage.limit(name, { $tb: 9 }), '0 to 4'],
  ['$maxCount', (storage, name) => storage.limit(name, { $maxCount: 1 }), '0 to 3'],
  ['a tombstone', (storage, name) => storage.tombstone(name), '0 to 4'],
];

describe.each(HARMS)('%s on the stream that was written last', (_, harm, revisions) => {
  const named = `stream "account-b" has lost events ${revisions}`;

  test('is named before and after a scavenge, can be saved only before it, and stops no other account', async () => {
    const address = newAddress();
    await twoAccounts(address);
    const { seal } = await verify(address);
    expect(standIn.storage.all.at(-1)!.stream).toBe('airledger.account-b');
    harm(standIn.storage, 'airledger.account-b');

    const saveThem = new RegExp(`${named}\\. .*still in \\$all .*airledger backup`);
    await expect(inStore(address, rebuildReadModels)).rejects.toThrow(saveThem);
    expect((await verify(address)).faults).toMatchObject([
      { check: 'chain', message: expect.stringMatching(saveThem) },
    ]);
    const before = await testLedger(address);
    expect(await before.send(adjust('b'))).toMatchObject([
      { code: 'account-damaged', message: expect.stringContaining('still in $all') },
    ]);
    const backup = fileOf(await exportOf(address));
    await before.close();

    standIn.storage.scavenge();
    const refusal = await inStore(address, rebuildReadModels).catch((error) => error.message);
    const { faults } = await verify(address);
    expect(refusal).toContain(named);
    expect(faults[0]).toMatchObject({ check: 'chain', stream: 'account-b' });
    expect(JSON.stringify([refusal, faults])).not.toContain('$all');
    const after = await testLedger(address);
    expect(await after.answers(adjust('a'), adjust('b'))).toEqual(['accepted', 'account-damaged']);
    expect([await after.show('a'), await after.show('b')]).toMatchObject([
      { balance: '497.85' },
      { balance: '496.85' },
    ]);

    const saved = newAddress('saved');
    await inStore(saved, (store) => restoreEvents(store, backup));
    expect(await verify(saved, { seal: seal! })).toMatchObject({ ok: true, accounts: 2 });
  });
});

test.each(HARMS.filter(([name]) => name.startsWith('a ')))(
  '%s of the stream that was written last, and a scavenge, do not pass for a log that only ends earlier',
  async (_, harm) => {
    const address = newAddress();
    await twoAccounts(address);
    const books = await testLedger(address);
    await books.given(opening({ c: 'bgan-prepay-12m' }).slice(1));
    await books.close();
    harm(standIn.storage, 'airledger.account-c');
    standIn.storage.scavenge();
    await expect(inStore(address, rebuildReadModels)).rejects.toThrow('stream "account-c" has lost event 0');
    expect((await verify(address)).faults[0]).toMatchObject({ check: 'chain', stream: 'account-c' });
    const after = await testLedger(address);
    await after.given(adjust('a'));
    expect(await after.show('a')).toMatchObject({ balance: '497.85' });
    await after.close();

    await inStore(address, (store) => rebuildReadModels(store, { acceptedBy: 'an operator' }));
    expect(await verify(address)).toMatchObject({ faults: [], losses: [{ lost: 'account-c' }] });
  },
);

test('a tombstone on an account that is in memory leaves the rest of its batch accepted', async () => {
  const address = newAddress();
  await twoAccounts(address);
  const books = await testLedger(address);
  await books.given(adjust('a'), adjust('b'));
  standIn.storage.tombstone('airledger.account-b');
  expect(await books.answers(adjust('a'), adjust('b'))).toEqual(['accepted', 'account-damaged']);
});
