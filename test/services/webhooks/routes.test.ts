import { adjust, brief, on } from '../core/alerts/support';
import { active, testServer, until } from '../http/rig';
import { command } from '../../support/ledger';
import { useReceivers, verified } from './receiver';

const receiving = useReceivers();

test("alerts are listed in pages as each request raises them, and a distributor's key sees only its own", async () => {
  const { operator, distributor, producer } = await testServer();
  await operator.send([...active('ours'), ...active('theirs', '200', 'dp-2')]);
  for (const each of [adjust('ours', '-200'), adjust('ours', '5'), on('theirs', 'suspend')]) await operator.send(each);

  expect(brief(await operator.list('/v1/alerts', 1))).toEqual([
    'ours balance-empty',
    'ours balance-restored',
    'theirs service-barred',
  ]);
  expect(brief(await operator.list('/v1/alerts?kind=service-barred'))).toEqual(['theirs service-barred']);
  expect(brief(await distributor.list('/v1/alerts?order=desc', 1))).toEqual([
    'ours balance-restored',
    'ours balance-empty',
  ]);
  for (const query of ['account=theirs', 'distributor=dp-2'])
    expect(await distributor.list(`/v1/alerts?${query}`)).toEqual([]);
  expect((await producer.get('/v1/alerts')).status).toBe(403);

  await operator.send(
    command('set-thresholds', undefined, { account: 'ours', balanceBelow: ['10'], daysBefore: ['3'] }),
  );
  expect(await operator.list('/v1/alerts/thresholds')).toMatchObject([
    { account: 'ours', daysBefore: [3], usedPercent: null },
  ]);
  await until(async () => (await operator.list('/v1/alerts?kind=balance-low')).length);
});

test('only an operator adds, tests, replays and removes a webhook, and its secret is given once', async () => {
  const [{ operator, distributor, auditor }, receiver] = [await testServer(), await receiving()];
  const order = { url: receiver.url, allowPrivate: true, distributor: 'dp-1' };
  const statuses = [
    await distributor.post('/v1/webhooks', order),
    await auditor.post('/v1/webhooks', order),
    await operator.post('/v1/webhooks', { url: receiver.url }),
    await operator.post('/v1/webhooks', { ...order, kinds: ['balance-lo'] }),
    await operator.post('/v1/webhooks', { ...order, distributor: 'dp-9' }),
  ].map(({ status }) => status);
  expect(statuses).toEqual([403, 403, 400, 400, 404]);

  const { secret, ...added } = (await operator.post('/v1/webhooks', order)).body;
  const path = `/v1/webhooks/${added.webhook}`;
  expect(await auditor.list('/v1/webhooks')).toEqual([added]);
  expect((await operator.post(`${path}/test`, {})).body).toMatchObject({ httpStatus: 204 });
  expect(verified(secret, receiver.received[0]).type).toBe('test');

  await operator.send([...active('ours'), on('ours', 'suspend')]);
  expect(await auditor.list(`${path}/deliveries`, 1)).toMatchObject([
    { kind: 'test', status: 'delivered' },
    { kind: 'service-barred', status: 'pending' },
  ]);
  expect((await operator.post(`${path}/replay`, { from: '2006-01-01' })).body).toEqual({ replayed: 1 });
  expect((await operator.post(`${path}/disable`, {})).body).toMatchObject({ status: 'disabled', pending: 1 });
  expect((await operator.post(`${path}/enable`, {})).body.status).toBe('active');
  expect((await operator.post(`${path}/rotate`, {})).body.secret).not.toBe(secret);
  expect([(await operator.request('DELETE', path)).status, (await operator.post(`${path}/test`, {})).status]).toEqual([
    200, 404,
  ]);
});
