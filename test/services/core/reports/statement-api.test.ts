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
