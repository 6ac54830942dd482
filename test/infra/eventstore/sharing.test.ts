/** What the ledger costs on a server that others use too, measured on the EventStoreDB STAND-IN. */
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { openEventStoreLog } from '../../../infra/eventstore/log';
import { NO_STREAM } from '../../../infra/log/event-log';
import { append, range } from '../../contract/events';
import { twoAccounts } from '../../faults/lost-events';
import { StandIn } from '../../support/eventstore/stand-in';
import { cleanUp, command, tempFolder, testLedger } from '../../support/ledger';

let standIn: StandIn;
beforeEach(async () => void (standIn = await StandIn.start()));
afterEach(() => cleanUp().finally(() => standIn.close()));

const othersWrite = (count: number) =>
  range(count).forEach((n) => standIn.storage.addForeign(`shop-${n % 50}`, 'sold'));

/** How many bytes come from the server while `work` uses it. */
async function bytesReceived(work: (db: string) => Promise<unknown>) {
  let bytes = 0;
  const relay = createServer((near) => {
    const far = connect(Number(standIn.hosts[0]!.split(':')[1]), '127.0.0.1');
    far.on('data', (chunk) => (bytes += chunk.length)).on('error', () => near.destroy());
    near
      .on('error', () => far.destroy())
      .pipe(far)
      .pipe(near);
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  await work(`esdb://127.0.0.1:${(relay.address() as AddressInfo).port}?tls=false`).finally(() => relay.close());
  return bytes;
}

test.each(['in use', 'new'])(
  'behind 60,000 events of others, a ledger that is %s receives under 200 KB',
  async (age) => {
    const readDb = tempFolder();
    if (age === 'in use') await twoAccounts({ db: standIn.url, readDb });
    othersWrite(60_000);
    const bytes = await bytesReceived(async (db) => {
      const books = await testLedger({ db, readDb });
      expect(await books.accounts()).toHaveLength(age === 'new' ? 0 : 2);
      await books.close();
    });
    expect(bytes).toBeGreaterThan(1000);
    expect(bytes).toBeLessThan(200_000);
  },
);

test('a slow search is not made again while little is new, and misses nothing', async () => {
  standIn.searches.ms = 300;
  const log = await openEventStoreLog(standIn.url);
  const write = async (stream: string) => ((await log.append([append(stream, NO_STREAM, 'x')])) as number[][])[0]![0];
  const first = await write('a');
  othersWrite(200);
  expect(await log.lastPosition()).toBe(first);
  const { count } = standIn.searches;
  for (const news of [0, 5, 60]) {
    othersWrite(news);
    expect(await log.lastPosition()).toBe(first);
  }
  expect(standIn.searches.count).toBe(count);
  for (const behind of [200, 20]) {
    const position = await write(`b${behind}`);
    othersWrite(behind);
    expect(await log.lastPosition()).toBe(position);
  }
  await log.close();
});

test('a record of a loaded account takes one append, and never BatchAppend, which here would fail', async () => {
  standIn.advertisesBatchAppend = true;
  const address = { db: standIn.url, readDb: tempFolder() };
  await twoAccounts(address);
  const books = await testLedger(address);
  const call = (account: string, at: string) =>
    command('rate-usage', at, { account, service: 'voice', destination: 'fixed', seconds: 60 });
  const callsFor = async (at: string, ...accounts: string[]) => {
    const { append, read } = standIn.calls;
    await books.given(accounts.map((account) => call(account, at)));
    return { append: standIn.calls.append - append, read: standIn.calls.read - read };
  };
  await callsFor('2006-06-10', 'a', 'b');
  const one = await callsFor('2006-06-11', 'a');
  expect([one.append, await callsFor('2006-06-12', 'a', 'b')]).toEqual([1, { append: 2, read: one.read }]);
});
