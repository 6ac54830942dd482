/** Names are resolved by the test, and the only address ever dialled is that of its own receiver. */
import type { Webhook } from '../../../domain/alerts/webhooks';
import { type Resolver, isPrivate, publicAddresses } from '../../../infra/webhooks/address-guard';
import { testWebhook } from '../../../services/core/ledger/alerts/deliveries';
import { addWebhook } from '../../../services/core/ledger/alerts/webhooks';
import { testLedger } from '../../support/ledger';
import { useReceivers } from './receiver';

const receiving = useReceivers();
const PUBLIC = '203.0.113.7';

const resolvingTo =
  (...addresses: string[]): Resolver =>
  async () =>
    addresses.map((address) => ({ address, family: address.includes(':') ? 6 : 4 }));

test('loopback, private and link-local addresses are known in each of their forms', () => {
  const barred = [
    ...[
      '0.0.0.0',
      '10.1.2.3',
      '100.64.0.1',
      '127.9.9.9',
      '169.254.1.1',
      '172.31.255.255',
      '192.168.0.1',
      '255.255.255.255',
    ],
    ...[
      '::',
      '::1',
      'fd00::1',
      'fe80::1%eth0',
      'ff02::1',
      '::ffff:127.0.0.1',
      '::ffff:a00:1',
      '64:ff9b::a00:1',
      '2002:7f00:1::',
    ],
    'not an address',
  ];
  expect(barred.filter((address) => !isPrivate(address))).toEqual([]);
  expect(
    [PUBLIC, '172.32.0.1', '100.128.0.1', '2001:db8::1', `::ffff:${PUBLIC}`, `64:ff9b::${PUBLIC}`].filter(isPrivate),
  ).toEqual([]);
});

test('one private address among public ones bars the name', async () => {
  expect(await publicAddresses('hooks.test', resolvingTo(PUBLIC))).toEqual([{ address: PUBLIC, family: 4 }]);
  await expect(publicAddresses('hooks.test', resolvingTo(PUBLIC, '10.0.0.1'))).rejects.toThrow(
    'hooks.test resolves to 10.0.0.1',
  );
});

test.each([
  ['http://hooks.test/', '--allow-private'],
  ['http://127.0.0.1/', '--allow-private'],
  ['http://2130706433/', '127.0.0.1 is a loopback'],
  ['http://0x7f.1/', '127.0.0.1 is a loopback'],
  ['http://[::ffff:127.0.0.1]/', '--allow-private'],
  ['ftp://hooks.test/', 'must be one like'],
  ['hooks.test/alerts', 'must be one like'],
  ['https://user:hunter2@hooks.test/', 'no user or password'],
  ['https://hooks.test/'.padEnd(2001, 'a'), 'at most 2000'],
])('URL %# is refused', async (url, why) => {
  const { ledger } = await testLedger();
  const before = await ledger.log.lastPosition();
  const refusal: any = await addWebhook(ledger, { url }, 'test', resolvingTo('192.168.1.5'));
  expect(refusal).toMatchObject({ code: 'invalid-command', message: expect.stringContaining(why) });
  expect(refusal.message).not.toContain('hunter2');
  expect(await ledger.log.lastPosition()).toBe(before);
});

test('a name that turns private after it was added is not dialled', async () => {
  const [{ ledger }, receiver] = [await testLedger(), await receiving()];
  const order = { url: `http://hooks.test:${receiver.port}/` };
  const resolve = jest.fn(resolvingTo('127.0.0.1'));
  const guarded = (await addWebhook(ledger, order, 'test', resolvingTo(PUBLIC))) as Webhook;
  expect((await testWebhook(ledger, guarded, 'test', { resolve })).problem).toMatch(
    /resolves to 127.0.0.1, which is a loopback/,
  );
  expect(receiver.received).toEqual([]);

  // Only this resolver knows the name, so its one answer is what was dialled.
  resolve.mockClear();
  const allowed = (await addWebhook(ledger, { ...order, allowPrivate: true }, 'test', resolve)) as Webhook;
  expect(await testWebhook(ledger, allowed, 'test', { resolve })).toMatchObject({ httpStatus: 204 });
  expect(resolve).toHaveBeenCalledTimes(1);
  expect(receiver.received[0].headers.host).toBe(`hooks.test:${receiver.port}`);
});

test('a redirect is a failure, and is not followed', async () => {
  const [{ ledger }, first, second] = [await testLedger(), await receiving(), await receiving()];
  first.answer = () => [307, { location: second.url }];
  const added = (await addWebhook(ledger, { url: first.url, allowPrivate: true }, 'test')) as Webhook;
  expect((await testWebhook(ledger, added, 'test')).problem).toBe('answered 307, and redirects are not followed');
  expect(second.received).toEqual([]);
});

test('a resolver that never answers, or knows no address, fails the attempt', async () => {
  const { ledger } = await testLedger();
  const added = (await addWebhook(ledger, { url: 'http://hooks.test/' }, 'test', () =>
    Promise.reject(new Error('ENOTFOUND')),
  )) as Webhook;
  const problemWith = async (resolve: Resolver) =>
    (await testWebhook(ledger, added, 'test', { resolve, timeoutMs: 300 })).problem;
  expect(await problemWith(() => new Promise(() => undefined))).toBe('no answer in 0.3 seconds');
  expect(await problemWith(resolvingTo())).toBe('hooks.test has no address');
});
