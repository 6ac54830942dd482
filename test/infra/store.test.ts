import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { LOG_FILE, openStore, READ_MODELS_FILE } from '../../infra/store';
import { useFolders } from '../contract/folders';

const newFolder = useFolders();

test('read models go where --read-db says', async () => {
  const [db, readDb] = [newFolder(), newFolder()];
  const store = await openStore({ db, readDb });
  await Promise.all([store.log.close(), store.readDb.close()]);
  const has = (folder: string) => [LOG_FILE, READ_MODELS_FILE].map((file) => existsSync(join(folder, file)));
  expect([store.folder, has(db), has(readDb)]).toEqual([db, [true, false], [false, true]]);
});

test('EventStoreDB needs somewhere else for read models', async () => {
  await expect(openStore({ db: 'esdb://store.invalid' })).rejects.toThrow('give --read-db');
});

test.each([
  'mysql://me:s3cret@store.invalid/ledger',
  'postgres:/me:s3cret@store.invalid/ledger',
  ' postgres://me:s3cret@store.invalid/ledger',
  'jdbc:postgresql://store.invalid/ledger?password=s3cret',
  'host=store.invalid password=s3cret',
])('%s is refused, and does not become a folder', async (db) => {
  await expect(openStore({ db })).rejects.toThrow(/^(mysql:\/\/|that address) is not a kind of store/);
  expect(existsSync(db)).toBe(false);
});
