import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { airledger, jsonLines } from '../support/cli';
import { apply, expectStopped, expectWhole, messages, usedStore } from './store';

/** Root ignores permissions, unless it gives up the capability to. */
const under = process.getuid?.() === 0 ? ['setpriv', '--inh-caps=-all', '--bounding-set=-dac_override'] : [];

async function whileReadOnly<T>(db: string, names: string[], work: () => Promise<T>) {
  for (const name of names) chmodSync(join(db, name), name === '.' ? 0o555 : 0o444);
  try {
    return await work();
  } finally {
    for (const name of ['.', ...readdirSync(db)]) chmodSync(join(db, name), 0o700);
  }
}

test.each([
  [['.'], /ledger\.db cannot be opened for writing: the file and its folder must be writable/],
  [['.', 'ledger.db', 'read-models.db'], /ledger\.db cannot be opened for writing/],
  [['ledger.db'], /ledger\.db cannot be opened for writing/],
  [['read-models.db'], /read-models\.db cannot be opened for writing/],
])('with %j read-only, apply stops and can be run again', async (names, message) => {
  const db = await usedStore();
  const input = jsonLines(messages(100, 1));
  expectStopped(await whileReadOnly(db, names, () => apply(db, input, { under })), message);
  expect((await apply(db, input)).status).toBe(0);
  await expectWhole(db, '19961.62');
});

test('a store cannot be made in a read-only folder', async () => {
  const db = await usedStore();
  const run = await whileReadOnly(db, ['.'], () => airledger(['accounts', '--db', join(db, 'new')], { under }));
  expectStopped(run, /new cannot be used as the store's folder: EACCES/);
});
