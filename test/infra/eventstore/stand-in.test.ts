/** Holds the STAND-IN, through the bare client, to what EventStoreDB 23.10.8 was seen to do. The other tests rest on that. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { EventStoreDBClient, type ResolvedEvent, jsonEvent } from '@eventstore/db-client';
import { StandIn } from '../../support/eventstore/stand-in';
import { all } from '../../support/ledger';

let standIn: StandIn;
let client: EventStoreDBClient;
const note = () => jsonEvent({ type: 'noted', data: {} });

beforeEach(async () => {
  standIn = await StandIn.start();
  client = EventStoreDBClient.connectionString(standIn.url);
  await client.appendToStream('s', [note(), note(), note(), note()]);
});
afterEach(() => standIn.close());

/** The revisions of stream `s` that a read gives, or its error. */
const revisionsIn = (read: AsyncIterable<ResolvedEvent>) =>
  all(read).then(
    (found) => found.flatMap(({ event }) => (event?.streamId === 's' ? event.revision : [])),
    (error) => error.type,
  );

const TOMBSTONE = 2n ** 63n - 1n;

test.each([
  ['a soft delete', () => client.deleteStream('s'), 'stream-not-found', [3n]],
  ['$tb', () => client.setStreamMetadata('s', { truncateBefore: 2 }), [2n, 3n], [2n, 3n]],
  ['$maxCount', () => client.setStreamMetadata('s', { maxCount: 3 }), [1n, 2n, 3n], [1n, 2n, 3n]],
  ['a tombstone', () => client.tombstoneStream('s'), 'stream-deleted', [TOMBSTONE]],
])('%s hides events from their stream at once, and from $all after a scavenge', async (_, harm, shown, left) => {
  await harm();
  expect(await revisionsIn(client.readStream('s'))).toEqual(shown);
  expect((await revisionsIn(client.readAll())).slice(0, 4)).toEqual([0n, 1n, 2n, 3n]);
  standIn.storage.scavenge();
  expect(await revisionsIn(client.readAll())).toEqual(left);
});

test.each([3n, 'no_stream'] as const)(
  'a soft-deleted stream takes an append at %s, and numbers on',
  async (expectedRevision) => {
    await client.deleteStream('s');
    await client.appendToStream('s', note(), { expectedRevision });
    expect(await revisionsIn(client.readStream('s', { fromRevision: 1n, maxCount: 1 }))).toEqual([4n]);
  },
);

test('a retry is answered as the first try was, and writes nothing', async () => {
  const event = note();
  const send = () => client.appendToStream('s', event, { expectedRevision: 3n });
  expect(await send()).toEqual(await send());
  expect(await revisionsIn(client.readStream('s'))).toHaveLength(5);
});

test('`npm run eventstore-stand-in` prints a URL that works', async () => {
  const child = spawn(process.execPath, [join(__dirname, '../../support/eventstore/start.mjs')]);
  try {
    const started = EventStoreDBClient.connectionString(`${(await once(child.stdout, 'data'))[0]}`);
    expect(await started.appendToStream('s', note())).toMatchObject({ nextExpectedRevision: 0n });
  } finally {
    child.kill();
  }
});
