import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jsonLines } from '../support/cli';
import { apply, expectStopped, expectWhole, messages, topUp, usedStore } from './store';

test('without its PIN key a ledger rates usage, stops at a PIN, and takes that PIN once the key is back', async () => {
  const db = await usedStore();
  const file = join(db, 'pin.key');
  const key = readFileSync(file, 'utf8').trim();
  rmSync(file);

  expectStopped(await apply(db, topUp()), /the PIN key with id \w+ is missing: put it back in .*pin\.key/);
  expect(existsSync(file)).toBe(false);
  expect((await apply(db, jsonLines(messages(100, 1)))).status).toBe(0);

  writeFileSync(file, 'another key');
  expectStopped(await apply(db, topUp()), /PIN key has id \w+, but the one in .* has id \w+: put the right key back/);

  expect((await apply(db, topUp(), { env: { AIRLEDGER_PIN_KEY: key } })).json()).toMatchObject([
    { status: 'accepted' },
  ]);
  await expectWhole(db, '20461.62');
});
