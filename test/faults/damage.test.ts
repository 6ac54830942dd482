import { copyFileSync, readFileSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { airledger, jsonLines } from '../support/cli';
import { account, apply, expectStopped, expectWhole, messages, overwrite, ruinTable, usedStore } from './store';

const input = jsonLines(messages(99, 2));
const ruinHeader = (file: string) => overwrite(file, 0, 100);
const cutInHalf = (file: string) => truncateSync(file, statSync(file).size / 2);

describe('a log', () => {
  test.each([
    ['with a ruined header', ruinHeader],
    ['with a ruined page', (file: string) => ruinTable(file, 'events')],
    ['cut in half', cutInHalf],
  ])('%s is left as it is, and a backup takes its place', async (_how, damage) => {
    const db = await usedStore();
    const [log, backup] = [join(db, 'ledger.db'), join(db, 'backup')];
    copyFileSync(log, backup);
    damage(log);
    const damaged = readFileSync(log);

    const message = /ledger\.db is damaged: restore it from a backup or an export/;
    expectStopped(await apply(db, input), message);
    expectStopped(await airledger(['rebuild', '--db', db]), message);
    expect(readFileSync(log).equals(damaged)).toBe(true);
    copyFileSync(backup, log);
    await expectWhole(db);
  });

  test.each([
    ['emptied', (file: string) => truncateSync(file, 0)],
    ['deleted', (file: string) => rmSync(file)],
  ])('that was %s is not taken for a new ledger', async (_how, damage) => {
    const db = await usedStore();
    damage(join(db, 'ledger.db'));
    expectStopped(await apply(db, input), /which this log does not have/);
  });
});

describe('read models', () => {
  test.each([
    ['with a ruined header', ruinHeader, ['show', account]],
    ['cut in half', cutInHalf, ['show', account]],
    ['with ruined accounts', (file: string) => ruinTable(file, 'account_snapshots'), ['show', account]],
    ['with ruined charges', (file: string) => ruinTable(file, 'charges'), ['charges']],
    ['with a ruined index of commands', (file: string) => ruinTable(file, 'receipts'), ['apply', '-']],
  ])('%s are made again by the remedy that the message gives', async (_how, damage, args) => {
    const db = await usedStore();
    const file = join(db, 'read-models.db');
    damage(file);
    const run = await airledger([...args, '--db', db], { input });
    expectStopped(run, /read-models\.db is damaged: .*delete it and run `airledger rebuild`/);

    rmSync(file);
    expect((await airledger(['rebuild', '--db', db])).status).toBe(0);
    expect((await apply(db, input)).json()).toMatchObject([{ status: 'duplicate' }, { status: 'accepted' }]);
    await expectWhole(db, '19961.62');
  });
});
