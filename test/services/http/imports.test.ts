import { active, testServer } from './rig';

const FILE = 'account,at,service,destination,seconds\na,2006-07-04 10:00:07,voice,fixed,60\n';

test('an import is listed, stops its double, and is undone after a preview', async () => {
  const { operator, given, show } = await testServer();
  await given(active('a'));
  const { import: id } = (await operator.post('/v1/imports?timeZone=UTC&name=july.csv', FILE)).body;
  expect(await operator.list('/v1/imports')).toMatchObject([{ import: id, file: 'july.csv', accepted: { rows: 1 } }]);
  expect(await operator.read(`/v1/imports/${id}`)).toMatchObject({ settings: { timeZone: 'UTC' } });
  const again = await operator.post('/v1/imports?timeZone=Asia/Tokyo', FILE);
  expect(again.body).toMatchObject({ status: 409, code: 'close-match', imports: [id] });

  const undo = (body: object, which = id) => operator.post(`/v1/imports/${which}/reversal`, body);
  const { preview } = (await undo({ dryRun: true })).body;
  expect(preview.accounts).toMatchObject([{ before: { balance: '198.95' }, after: { balance: '200.00' } }]);
  expect(await show('a')).toMatchObject({ balance: '198.95' });
  expect((await undo({ reason: 'wrong zone' })).body).toMatchObject({ reversed: { 'rate-usage': 1 } });
  expect(await show('a')).toMatchObject({ balance: '200.00' });
  expect([(await undo({})).status, (await undo({}, 'profiles')).status]).toEqual([409, 404]);
});

test('a proposal is tried as a mapping, saved, used by name, and forgotten', async () => {
  const { operator, given } = await testServer();
  await given(active('a'));
  const file = 'Vessel,Began,Volume\na,2006-07-04T10:00:07Z,1\n';
  expect((await operator.post('/v1/imports', file)).body).toMatchObject({ status: 422, unknownLayout: true });
  const unsure = (await operator.post('/v1/imports/proposal', file)).body;
  const save = (profile: object) => operator.post('/v1/import-profiles', { name: 'north', profile });
  expect((await save(unsure.profile)).body).toMatchObject({ status: 422, code: 'invalid-profile' });

  const { profile } = (await operator.post('/v1/imports/proposal?unit=MB', file)).body;
  const cost = async (query: string) =>
    (await operator.post(`/v1/imports?dryRun&${query}`, file)).body.accepted?.amounts.USD;
  expect(await cost(`mapping=${encodeURIComponent(JSON.stringify(profile))}`)).toBe('7.26');
  await save(profile);
  expect((await operator.read('/v1/import-profiles')).items.at(-1)).toMatchObject({ name: 'north' });
  expect([await cost('profile=north'), await cost('')]).toEqual(['7.26', '7.26']);
  expect((await operator.request('DELETE', '/v1/import-profiles/north')).status).toBe(200);
  expect(await cost('profile=north')).toBeUndefined();
});
