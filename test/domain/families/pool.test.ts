import { story } from '../../support/story';

const [MB, GB] = [2 ** 20, 2 ** 30];
const close = { type: 'close-period' };
const buy = (pack: string, resource = pack) => ({ type: 'buy-pack', pack, resource });
const cancel = (resource: string) => ({ type: 'cancel-pack', resource });
const use = (network: string, bytes: number) => ({ type: 'rate-usage', service: 'data', network, bytes });

test('pro-rates the first month down, by the day in Tokyo, and no other', async () => {
  const pool = await story('data-pack');
  await pool.send('2024-02-28T15:00:00Z', buy('docomo-10gb'));
  expect(await pool.view()).toMatchObject({
    status: 'active',
    networks: { docomo: { capacityBytes: 370_255_801, usedBytes: 0 } },
  });
  await pool.send('2024-02-29T15:00:00Z', cancel('docomo-10gb'));
  expect(await pool.view()).toMatchObject({ networks: { docomo: { capacityBytes: 10 * GB } }, packs: [] });
  await pool.send('2024-06-01', close);
  expect(await pool.charges()).toEqual({ 'pack 2024-02': '1327', 'pack 2024-03': '38500' });
});

test('estimates excess by network, and charges it in whole MB at the end of the month', async () => {
  const pool = await story('data-pack');
  await pool.send('2024-06-01', buy('kddi-10gb'), buy('softbank-10gb', 'a'), buy('softbank-10gb', 'b'));
  await pool.send('2024-06-20', use('kddi', 10 * GB), use('kddi', 1), use('softbank', 15 * GB), use('docomo', 2 * MB));
  expect(await pool.view()).toMatchObject({ excessEstimate: '133', excess: { kddi: { bytes: 1, estimate: '17' } } });
  await pool.send('2024-06-30T15:00:00Z', close);
  expect(await pool.view()).toMatchObject({ month: '2024-07', excessEstimate: '0' });
  expect(await pool.charges()).toEqual({ 'pack 2024-06': '19000', 'excess 2024-06': '133', 'pack 2024-07': '19000' });
});

test('an additional pack is whole, for its month alone, and covers earlier usage', async () => {
  const pool = await story('data-pack');
  await pool.send('2024-06-01', buy('kddi-10gb'), use('kddi', 20 * GB));
  await pool.send('2024-06-30', { type: 'add-capacity', pack: 'kddi-10gb' });
  await pool.send('2024-07-01', close);
  expect((await pool.view()).networks).toEqual({ kddi: { capacityBytes: 10 * GB, usedBytes: 0 } });
  expect(await pool.charges()).toEqual({
    'pack 2024-06': '11000',
    'extra-pack 2024-06': '11000',
    'pack 2024-07': '11000',
  });
});

test('late records and reversals correct their own month, even one that had no usage', async () => {
  const pool = await story('data-pack');
  await pool.send('2024-08-10', use('kddi', MB));
  await pool.send('2024-10-01', close);
  await pool.send('2024-06-30T14:59:59Z', { ...use('kddi', 2 * MB), id: 'late' });
  await pool.send('2024-08-31T14:59:59Z', use('kddi', 1));
  expect(await pool.charges()).toEqual({ 'excess 2024-06': '34', 'excess 2024-08': '34' });
  await pool.send('2024-10-02', { type: 'reverse-usage', usage: 'late', reason: 'test traffic' });
  expect(await pool.charges()).toEqual({ 'excess 2024-08': '34' });
});

test.each([
  ['2024-04', '10800000'],
  ['2025-03', '900000'],
  ['2025-04', undefined],
  ['2025-09', undefined],
])('cancelling in %s an annual contract of April 2024 costs %s', async (month, fee) => {
  const pool = await story('data-pack');
  await pool.send('2024-04-01', buy('softbank-10tb-annual', 'fleet'));
  await pool.send(`${month}-15`, cancel('fleet'));
  expect((await pool.charges())[`termination-fee ${month}`]).toBe(fee);
});

test('shows the SIM rights granted and used', async () => {
  const pool = await story('data-pack');
  await pool.send('2024-04-01', ...['4401', '4402', '4403'].map((sim) => ({ type: 'attach-sim', sim })));
  expect(await pool.view()).toMatchObject({ simRightsGranted: 0, simRightsUsed: 0 });
  await pool.send('2024-04-02', buy('softbank-10tb-annual', 'a'), buy('softbank-10tb-annual', 'b'));
  expect(await pool.view()).toMatchObject({ simRightsGranted: 20_000, simRightsUsed: 3 });
});

test('deactivation cancels every pack, and its month is still settled', async () => {
  const pool = await story('data-pack');
  await pool.send('2024-04-01', buy('softbank-10tb-annual'), buy('kddi-10gb'), use('kddi', 10 * GB + MB));
  await pool.send('2024-04-20', { type: 'deactivate' });
  expect(await pool.attempt('2024-04-21', buy('kddi-1tb'))).toBe('wrong-status');
  await pool.send('2024-08-01', close);
  expect(await pool.charges()).toEqual({
    'pack 2024-04': '911000',
    'termination-fee 2024-04': '10800000',
    'excess 2024-04': '17',
  });
});

test.each([
  ['unknown-pack', buy('kddi-10tb')],
  ['unknown-pack', { type: 'add-capacity', pack: 'softbank-10tb-annual' }],
  ['no-pack', { type: 'add-capacity', pack: 'docomo-10gb' }],
  ['resource-exists', buy('kddi-1tb', 'meters')],
  ['unknown-resource', cancel('pumps')],
  ['no-rate', use('rakuten', 1)],
  ['not-on-plan', { type: 'activate' }],
  ['not-on-plan', { type: 'adjust-balance', amount: '5', reason: 'goodwill' }],
])('refuses with %s: %j', async (code, command) => {
  const pool = await story('data-pack');
  await pool.send('2024-04-01', buy('kddi-10gb', 'meters'));
  expect(await pool.attempt('2024-04-02', command)).toBe(code);
});

test('an idle pool has no month ends, and a late record that costs nothing corrects nothing', async () => {
  const pool = await story('data-pack');
  await pool.send('2024-06-01', buy('kddi-10gb'), use('kddi', 10 * GB + 1), cancel('kddi-10gb'));
  await pool.send('2024-12-01', close);
  await pool.send('2024-06-15', use('kddi', 1000));
  expect((await pool.history()).map(({ type }) => type).slice(4)).toEqual([
    'period-closed',
    'month-ended',
    'usage-rated',
  ]);
});
