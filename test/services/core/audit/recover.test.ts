import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createKey, revokeKey } from '../../../../services/core/access/keys';
import { exportEvents } from '../../../../services/core/audit/export';
import { recoverEvents } from '../../../../services/core/audit/recover';
import { eventsInExport, eventsInLog } from '../../../../services/core/audit/recovery-sources';
import { restoreEvents } from '../../../../services/core/audit/restore';
import { identityOf } from '../../../../services/core/ledger/identity';
import { dismiss } from '../../../../services/core/ledger/suspense';
import { listSuspense } from '../../../../services/core/reports/suspense';
import { airledger } from '../../../support/cli';
import { all, command, opening, tempFolder, testLedger } from '../../../support/ledger';
import { inLog, inStore, verify } from './tampering';

const pinKey = 'a key for these tests';
const PINS = ['1111222233334444', '5555666677778888'];
const call = (account: string, id: string) => command('rate-usage', '2006-06-05', { id, account, service: 'sms' });
const topUp = (pin: string, account = 'a') => command('top-up', '2006-08-03', { account, pin });
const fileOf = (text: string) => ({
  name: 'the file',
  chunks: (async function* () {
    yield Buffer.from(text);
  })(),
});

async function exported(db: string, after?: string) {
  let text = '';
  const sealed: any = await inStore(db, ({ log }) => exportEvents(log, async (more) => (text += more), { after }));
  return { text, seal: sealed.seal as string };
}

/** A backup, and what the ledger went on to do: a dismissal, a top-up, an invoice and a revocation. */
async function badDay() {
  let books = await testLedger({ pinKey });
  const { db } = books;
  await books.given(
    opening({ a: 'bgan-prepay-12m', b: 'bgan-prepay-12m' }),
    ['a', 'b'].map((account) => command('activate', '2006-06-01', { account })),
    command('register-pins', '2006-01-01', {
      id: 'batch',
      distributor: 'dp-1',
      amount: 500,
      currency: 'USD',
      pins: PINS,
    }),
  );
  const { key } = (await createKey(books.ledger, { role: 'auditor' }, 'test')) as any;
  await books.close();
  const backup = await exported(db);

  books = await testLedger({ db, pinKey });
  await books.send(call('a', 'a1'), call('later', 'test-call'));
  const waiting = (await all(listSuspense(books.ledger))).map(({ item }) => item);
  await books.ledger.exclusively((writer) => dismiss(writer, waiting, 'a test call', 'test'));
  await books.given(opening({ later: 'bgan-prepay-12m' }).slice(1), call('a', 'a2'), call('b', 'b1'));
  await books.given(command('issue-invoice', '2006-08-02', { distributor: 'dp-1', month: '2006-06' }), topUp(PINS[0]));
  await revokeKey(books.ledger, key, 'test');
  await books.close();

  const restored = tempFolder();
  await inStore(restored, (store) => restoreEvents(store, fileOf(backup.text)));
  const recover = (...texts: string[]) =>
    inStore(restored, (store) =>
      recoverEvents(
        store,
        texts.map((text) => eventsInExport(fileOf(text))),
      ),
    );
  return { db, key, backup, later: await exported(db, backup.seal), restored, recover };
}

test('a restored store ends with the same seal, and nothing works or is billed twice', async () => {
  const { later, restored, recover, backup } = await badDay();
  const result = await recover(later.text, backup.text, later.text);
  expect(result).toMatchObject({ seal: later.seal, breaks: 0, missing: [], dropped: 0 });
  expect(result.check).toMatchObject({ keys: [], pinBatches: [{ batch: 'batch', unspent: 1 }], nextInvoiceNumber: 2 });
  expect(await recover(later.text)).toMatchObject({ recovered: 0, seal: later.seal });
  expect(await verify(restored)).toMatchObject({ ok: true, seal: later.seal });

  const books = await testLedger({ db: restored, pinKey });
  expect(await books.answers(topUp(PINS[0], 'b'), call('later', 'test-call'), call('a', 'a2'))).toEqual([
    'pin-used',
    'dismissed',
    'duplicate',
  ]);
  expect(await all(listSuspense(books.ledger))).toEqual([]);
});

test('copies in any order go back in their own', async () => {
  const { later, restored } = await badDay();
  const copies = (await all(eventsInExport(fileOf(later.text)))).flat().sort((a, b) => (a.hash < b.hash ? -1 : 1));
  const source = (async function* () {
    yield* copies.map((copy) => [copy]);
  })();
  expect(await inStore(restored, (store) => recoverEvents(store, [source]))).toMatchObject({
    seal: later.seal,
    breaks: 0,
  });
});

test('it says what it could not get back, and later events have identities of their own', async () => {
  const { db, later, restored, recover, key } = await badDay();
  const lines = later.text.split('\n').filter((line) => !line.includes('key-revoked'));
  const result = await recover(lines.map((line) => (line.includes('"id":"a1"') ? line.slice(0, 50) : line)).join('\n'));
  expect(result.breaks).toBeGreaterThan(0);
  expect(result.missing).toMatchObject([
    { stream: 'account-a', lost: [2, 2], unused: [3, 4], commands: ['a2', expect.any(String)] },
  ]);
  expect(result.check).toMatchObject({ keys: [{ key }], pinBatches: [{ unspent: 2 }] });

  const books = await testLedger({ db: restored, pinKey });
  const before = await books.ledger.log.lastPosition();
  await books.given(call('a', 'new'));
  const [identity, old] = [await identityOf(books.ledger.log), await inStore(db, ({ log }) => identityOf(log))];
  expect([identity.ledger, identity.epochAt(before), old.epochAt(Infinity)]).toEqual([
    old.ledger,
    undefined,
    undefined,
  ]);
  expect(identity.epochAt(before + 1)).toMatch(/^[0-9a-f]{12}$/);
  await books.close();
  // The ledger has gone its own way now, and the past that it gave up is not mixed into it.
  expect(await recover(later.text)).toMatchObject({ recovered: 0, missing: [{ lost: null }, { lost: null }] });
});

test("another ledger's events are refused", async () => {
  const [one, other] = [await badDay(), await badDay()];
  await expect(one.recover(other.later.text)).rejects.toThrow('nothing was recovered');
  await expect(exported(one.db, other.backup.seal)).rejects.toThrow('does not begin with the events of the seal');
  await expect(inStore(tempFolder(), (store) => restoreEvents(store, fileOf(one.later.text)))).rejects.toThrow(
    'airledger recover',
  );
});

test('what a damaged store has lost comes from the backup, and the rest from that store', async () => {
  const { db, later, restored } = await badDay();
  inLog(db, (log) => log.exec(`DELETE FROM events WHERE stream = 'account-b' AND revision = 0`));
  const result = await inStore(db, ({ log }) => inStore(restored, (store) => recoverEvents(store, [eventsInLog(log)])));
  expect(result).toMatchObject({ seal: later.seal, missing: [] });
});

test('an export that follows the log has each event soon, and ends with its seal', async () => {
  const books = await testLedger();
  const stop = new AbortController();
  let text = '';
  const following = exportEvents(books.ledger.log, async (more) => (text += more), { followUntil: stop.signal });
  await books.given(opening({ a: 'bgan-6m' }));
  while (!text.includes('account-opened')) await sleep(20);
  stop.abort();
  expect(await following).toMatchObject({ seal: (await verify(books.db)).seal });
});

test('the drill, on the command line', async () => {
  const { db, later, backup } = await badDay();
  const [folder, restored] = [tempFolder(), join(tempFolder(), 'new')];
  const [whole, first, since] = ['whole.jsonl.gz', 'first.jsonl', 'since.jsonl'].map((name) => join(folder, name));
  writeFileSync(first, backup.text);
  expect((await airledger(['backup', whole, '--db', db, '--json'])).json()).toMatchObject([{ seal: later.seal }]);
  await airledger(['export', 'events', '--after', backup.seal, '--out', since, '--db', db]);
  expect(readFileSync(since, 'utf8')).toBe(later.text);
  rmSync(db, { recursive: true });
  await airledger(['restore', first, '--db', restored]);
  const { status, stdout } = await airledger(['recover', since, whole, '--db', restored]);
  expect([status, stdout]).toEqual([0, expect.stringContaining(`Seal: ${later.seal}`)]);
});
