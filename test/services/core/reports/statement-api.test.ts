import { command } from '../../../support/ledger';
import { active, testServer } from '../../http/rig';

test('statements and explanations can be had as the ledger knew them earlier', async () => {
  const { given, setNow, distributor } = await testServer();
  const call = (fields: object) =>
    command('rate-usage', '2006-06-05', {
      id: 'cdr-1',
      account: 'a',
      service: 'voice',
      destination: 'fixed',
      ...fields,
    });
  await given(active('a'), call({ seconds: 600 }));
  setNow('2006-07-12');
  await given(call({ seconds: 60, amendment: 1 }));
  const figures = async (query: string) => [
    (await distributor.read(`/v1/accounts/a/statement?${query}`)).closing,
    (await distributor.read(`/v1/accounts/a/explanations?id=cdr-1&${query}`)).items[0].rating.cost,
  ];
  expect(await figures('limit=9')).toEqual(['198.95', '1.05']);
  expect(await figures('knownAt=2006-07-11')).toEqual(['189.50', '10.50']);
  for (const path of ['statement?', 'statement?format=csv&', 'explanations?id=cdr-1&'])
    expect((await distributor.get(`/v1/accounts/a/${path}knownAt=2006-07-01`)).status).toBe(404);
});

test("after a transfer, the new distributor's statement and explanations hold none of the old one's charges", async () => {
  const { given, setNow, as, operator } = await testServer();
  const on = (type: string, id: string, at: string, fields: object) =>
    command(type, at, { id, account: 'a', ...fields });
  const sms = (id: string, at: string) => on('rate-usage', id, at, { service: 'sms' });
  await given(active('a'), sms('before', '2006-06-05'), sms('after', '2006-06-15'));
  setNow('2006-07-12');
  await given(on('transfer-account', 'sold', '2006-06-10', { distributor: 'dp-2' }));
  await given(on('adjust-balance', 'gift', '2006-06-03', { amount: 1, reason: 'late', backdate: true }));
  const buyer = await as('distributor', 'dp-2');

  const statement = await buyer.read('/v1/accounts/a/statement');
  expect(statement).toMatchObject({ opening: '200.62', closing: '200.24', movements: [{ id: 'after' }] });
  expect(statement.chargedTo).toEqual({ 'dp-2': '0.38' });
  expect((await operator.read('/v1/accounts/a/statement')).chargedTo).toEqual({ 'dp-1': '45.38', 'dp-2': '0.38' });
  const hidden = [
    'statement?to=2006-06-09',
    'statement?knownAt=2006-07-11',
    'explanations?id=before',
    'explanations?id=gift',
  ];
  for (const path of hidden) expect((await buyer.get(`/v1/accounts/a/${path}`)).status).toBe(404);
  expect((await buyer.read('/v1/accounts/a/explanations?id=after')).items[0].decisions).toHaveLength(1);
});
