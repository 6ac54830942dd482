import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Webhook } from '../../../domain/alerts/webhooks';
import { READ_MODELS_FILE } from '../../../infra/store';
import { verifyLedger } from '../../../services/core/audit/verify';
import { replayDeliveries } from '../../../services/core/ledger/alerts/deliveries';
import {
  type WebhookOrder,
  addWebhook,
  changeWebhook,
  rotation,
  secretMaker,
} from '../../../services/core/ledger/alerts/webhooks';
import { deliveriesMatching, deliveryOf, listWebhooks } from '../../../services/core/reports/webhooks';
import { Courier } from '../../../services/webhooks/courier';
import { tellAlerts } from '../core/alerts/every-event';
import { adjust, distributor, on, prepaid, world } from '../core/alerts/support';
import { until } from '../http/rig';
import { useReceivers, verified } from './receiver';

const receiving = useReceivers();

async function setUp() {
  const { db, open, moveTo } = world();
  let books = await open();
  await books.given(
    distributor('dp-1'),
    distributor('dp-2'),
    prepaid('a', '5'),
    prepaid('b', '5'),
    prepaid('c', '5', undefined, 'dp-2'),
  );
  return {
    open,
    books: () => books,
    wait: (seconds: number) => moveTo(new Date(books.ledger.now() + seconds * 1000).toISOString()),
    deliver: () => new Courier(books.ledger).deliverDue(),
    async add(order: Partial<WebhookOrder> = {}) {
      const receiver = await receiving();
      const added = (await addWebhook(
        books.ledger,
        { url: receiver.url, allowPrivate: true, ...order },
        'test',
      )) as Webhook;
      return { receiver, webhook: added.webhook, secret: (await secretMaker(books.ledger))(added.salt) };
    },
    async cause(...commands: object[]) {
      for (const each of commands) {
        await books.given(each);
        await books.news();
      }
    },
    async restartWithoutReadModels() {
      await books.close();
      rmSync(join(db, READ_MODELS_FILE));
      books = await open();
    },
    log: async (webhook: string) =>
      (
        await deliveriesMatching(await books.ledger.current(), { webhook })
          .selectAll()
          .orderBy('position')
          .execute()
      ).map(deliveryOf),
  };
}

test('each webhook gets the later alerts that it chose, signed with a secret that the log does not hold', async () => {
  const { books, add, cause, deliver } = await setUp();
  await cause(on('b', 'suspend'));
  const [every, theirs, empties] = [
    await add(),
    await add({ distributor: 'dp-2' }),
    await add({ kinds: ['balance-empty'] }),
  ];
  await cause(on('c', 'suspend'), adjust('a', '-5'));
  await deliver();
  await deliver();

  const [alert] = await books().alerts({ account: 'c' });
  const [got] = theirs.receiver.received;
  expect(verified(theirs.secret, got)).toEqual({ type: 'service-barred', timestamp: alert.at, data: alert });
  expect(got.headers['webhook-id']).toBe(alert.id);
  expect(() => verified(every.secret, got)).toThrow('No matching signature');
  expect([every, theirs, empties].map(({ receiver }) => receiver.take().sort())).toEqual([
    ['a balance-empty', 'c service-barred'],
    ['c service-barred'],
    ['a balance-empty'],
  ]);
  const log = JSON.stringify([await books().ledger.log.readAll(0, 1000), await listWebhooks(books().ledger)]);
  expect(log).not.toContain(every.secret.slice(6));
});

test("a failure holds back only its account's later alerts, and its back-off outlasts a restart", async () => {
  const { add, cause, deliver, wait, restartWithoutReadModels, log } = await setUp();
  const { receiver, webhook } = await add();
  receiver.answer = ({ data }) => (data.account === 'a' ? [503, { 'retry-after': '120' }] : 200);
  await cause(on('a', 'suspend'), on('a', 'resume'), on('b', 'suspend'), on('b', 'resume'));
  await deliver();
  expect(receiver.take().sort()).toEqual(['a service-barred', 'b service-barred', 'b service-restored']);

  await restartWithoutReadModels();
  receiver.answer = () => 200;
  wait(110);
  await deliver();
  expect(receiver.take()).toEqual([]);
  wait(11);
  await deliver();
  expect(receiver.take()).toEqual(['a service-barred', 'a service-restored']);
  expect((await log(webhook))[0]).toMatchObject({
    status: 'delivered',
    attempts: [{ problem: 'answered 503' }, { httpStatus: 200 }],
  });
});

test('after 15 attempts a delivery has failed, until it is replayed', async () => {
  const { books, add, cause, deliver, wait } = await setUp();
  const { receiver, webhook } = await add();
  receiver.answer = () => 500;
  await cause(on('a', 'suspend'));
  for (let round = 0; round < 17; round++, wait(2 * 86_400)) await deliver();
  const { ledger } = books();
  expect(new Set(receiver.received.map(({ headers }) => headers['webhook-id'])).size).toBe(1);
  expect(receiver.take()).toHaveLength(15);
  expect(await listWebhooks(ledger)).toMatchObject([{ pending: 0, failed: 1 }]);

  receiver.answer = () => 200;
  for (const [choice, count] of [
    [{}, 1],
    [{}, 0],
    [{ from: 0 }, 1],
    [{ alert: 'no such' }, 0],
  ] as const) {
    expect(await replayDeliveries(ledger, webhook, choice, 'test')).toBe(count);
    await deliver();
    expect(receiver.take()).toHaveLength(count);
  }
});

test('410 disables a webhook, which is sent what it missed once it is enabled, and nothing once removed', async () => {
  const { books, add, cause, deliver, wait } = await setUp();
  const { receiver, webhook } = await add();
  const { ledger } = books();
  receiver.answer = () => 410;
  await cause(on('a', 'suspend'), on('a', 'resume'));
  await deliver();
  wait(60);
  await deliver();
  expect(receiver.take()).toHaveLength(1);
  expect(await listWebhooks(ledger)).toMatchObject([
    { status: 'disabled', disabledBecause: 'it answered 410 Gone', pending: 2 },
  ]);

  receiver.answer = () => 200;
  await changeWebhook(ledger, webhook, { type: 'webhook-enabled' }, 'test');
  await deliver();
  expect(receiver.take()).toEqual(['a service-barred', 'a service-restored']);
  await cause(on('a', 'suspend'));
  await changeWebhook(ledger, webhook, { type: 'webhook-removed' }, 'test');
  await deliver();
  expect(receiver.take()).toEqual([]);
});

test('after a rotation both secrets verify for a day, and then only the new one', async () => {
  const { books, add, cause, deliver, wait } = await setUp();
  const { receiver, webhook, secret: old } = await add();
  const { ledger } = books();
  const secret = (await secretMaker(ledger))((await changeWebhook(ledger, webhook, rotation(), 'test'))!.salt);
  for (const type of ['suspend', 'resume']) {
    await cause(on('a', type));
    await deliver();
    wait(86_400);
  }
  const [early, late] = receiver.received;
  expect([verified(old, early), verified(secret, early), verified(secret, late)].map(({ type }) => type)).toEqual([
    'service-barred',
    'service-barred',
    'service-restored',
  ]);
  expect(() => verified(old, late)).toThrow('No matching signature');
});

test('an endpoint that never answers delays no other, and two servers send each alert once', async () => {
  const { books, open, add, cause, log } = await setUp();
  const [silent, well] = [await add(), await add()];
  silent.receiver.answer = () => undefined;
  const errors: unknown[] = [];
  const couriers = [books(), await open()].map(({ ledger }) => new Courier(ledger, { timeoutMs: 600_000 }));
  for (const courier of couriers) courier.start((error) => errors.push(error));
  try {
    await cause(on('a', 'suspend'), on('a', 'resume'), on('a', 'suspend'));
    await until(
      async () =>
        (await log(well.webhook)).every(({ status }) => status === 'delivered') && silent.receiver.received.length,
    );
    expect(silent.receiver.take()).toEqual(['a service-barred']);
  } finally {
    await Promise.all(couriers.map((courier) => courier.stop()));
  }
  expect(well.receiver.take()).toEqual(['a service-barred', 'a service-restored', 'a service-barred']);
  expect((await log(silent.webhook)).map(({ status, attempts }) => [status, attempts])).toEqual(
    Array(3).fill(['pending', []]),
  );
  expect(errors).toEqual([]);
});

test('a log with every event of alerts and webhooks verifies', async () => {
  const { books, add } = await setUp();
  await add();
  await tellAlerts(books());
  await books().ledger.current();
  expect((await verifyLedger(books().ledger)).faults).toEqual([]);
});
