/** The same usage in a file that looks different is never charged twice unasked. */
import { SIM, importing } from './importing';

const UTC = { timeZone: 'UTC' };
const calls = (...rows: string[]) =>
  `id,at,dialled,seconds,account,service\n${rows.map((row) => `${row},acme-1,voice\n`).join('')}`;
const [N1, N2] = ['+442071234567', '+442071234568'];
const WITH_IDS = calls(`000123,2006-07-04 10:15:07,${N1},95`, `000124,2006-07-14 11:20:41,${N2},200`);
const NO_IDS = WITH_IDS.replace(/^0\d+/gm, '');
const ONCE = { '2006-07': '5.52' };

const CHANGES: [string, string, string, object, RegExp][] = [
  ['ids without their zeros', WITH_IDS, WITH_IDS.replaceAll('000', ''), UTC, /its id is written differently/],
  ['ids with a prefix', WITH_IDS, WITH_IDS, { ...UTC, idPrefix: 'b-' }, /its id is written differently/],
  ['ids left out', WITH_IDS, NO_IDS, UTC, /its id is written differently/],
  ['other ids', WITH_IDS, WITH_IDS.replaceAll('0001', 'x9'), UTC, /another id/],
  ['times without seconds', NO_IDS, NO_IDS.replace(/:(07|41)/g, ''), UTC, /lost its seconds/],
  ['times that have their seconds again', NO_IDS.replace(/:(07|41)/g, ''), NO_IDS, UTC, /lost its seconds/],
  ['another time zone', NO_IDS, NO_IDS, { timeZone: 'Europe/Moscow' }, /another zone/],
  [
    'another zone and no seconds',
    NO_IDS,
    NO_IDS.replace(/:(07|41)/g, ''),
    { timeZone: 'Asia/Kolkata' },
    /another zone/,
  ],
];

describe.each(CHANGES)('a file with %s', (_, first, second, options, why) => {
  test('stops and names the earlier import; its rows can be skipped, charged too, or take its place', async () => {
    const { run, usageCharges, imports, undo } = await importing();
    const { import: id } = (await run(first, UTC)).summary;
    await expect(run(second, options)).rejects.toThrow(`2 rows closely match usage of import ${id} (usage.csv)`);
    await expect(run(second, { ...options, dryRun: true })).rejects.toThrow(why);
    expect(await imports()).toHaveLength(1);

    const skipped = await run(second, { ...options, onMatch: 'skip' });
    expect([skipped.statuses, await usageCharges()]).toEqual([['duplicate', 'duplicate'], ONCE]);
    const both = await run(second, { ...options, onMatch: 'accept' });
    expect(await usageCharges()).toEqual({ '2006-07': '11.04' });
    await undo(both.summary.import);

    const { summary } = await run(second, { ...options, onMatch: 'replace' });
    expect(summary).toMatchObject({ accepted: { rows: 2 }, replaced: { import: id, withdrawn: 2 } });
    expect(await usageCharges()).toEqual(ONCE);
    for (const again of [await run(first, UTC), await run(second, options)])
      expect(again.summary.duplicate.rows).toBe(2);
  });
});

test('numbers that have lost their plus are duplicates, with ids or without', async () => {
  for (const file of [WITH_IDS, NO_IDS]) {
    const { run, suspense } = await importing();
    await run(file, UTC);
    expect((await run(file.replaceAll('+', ''), UTC)).statuses).toEqual(['duplicate', 'duplicate']);
    expect(await suspense()).toEqual([]);
  }
});

test('a few resaved rows among many new ones are found, and only they are skipped', async () => {
  const { run } = await importing();
  await run(NO_IDS, UTC);
  const later = Array.from({ length: 1500 }, (_, n) => `,2006-07-20 ${10 + (n % 10)}:${10 + (n % 47)},${N1},${n}`);
  const file = calls(...later, `,2006-07-14 11:20,${N2},200`);
  await expect(run(file, UTC)).rejects.toThrow(/1 row closely matches.*Row 1502/);
  expect((await run(file, { ...UTC, onMatch: 'skip' })).summary).toMatchObject({
    accepted: { rows: 1500 },
    duplicate: { rows: 1 },
  });
});

test('a device that sends the same every hour is not taken for a change of zone', async () => {
  const { run } = await importing();
  const hours = (...all: number[]) =>
    `account,at,service,bytes\n${all.map((hour) => `acme-1,2006-07-04 ${hour}:00:05,data,512\n`).join('')}`;
  await run(hours(10, 11, 12), UTC);
  expect((await run(hours(12, 13, 14, 15), UTC)).statuses).toEqual(['duplicate', 'accepted', 'accepted', 'accepted']);
});

test('the same file with its dates the other way round stops, and can replace the first reading', async () => {
  const { run, usageCharges } = await importing();
  const file = calls(`,08/07/2006 10:15:07,${N1},60`);
  await run(file, { ...UTC, dateOrder: 'month-first' });
  const options = { ...UTC, dateOrder: 'day-first' };
  await expect(run(file, { ...options, onMatch: 'skip' })).rejects.toThrow(
    'these settings make other records of its rows',
  );
  await run(file, { ...options, replace: true });
  expect(await usageCharges()).toEqual({ '2006-07': '1.05', '2006-08': '0.00' });
});

test('rows that wait in suspense in the wrong zone do not go through beside the right ones', async () => {
  const { run, openAccount, balance } = await importing();
  const file = NO_IDS.replaceAll('acme-1', 'acme-2');
  await run(file, { timeZone: 'Asia/Tokyo' });
  await expect(run(file, UTC)).rejects.toThrow('these settings make other records of its rows');
  await run(file, { ...UTC, replace: true });
  await openAccount('acme-2');
  expect(await balance('acme-2')).toBe('4994.48');
});

test("another carrier's ids are told apart by a prefix, which the refusal suggests", async () => {
  const { run } = await importing();
  await run(WITH_IDS, UTC);
  const other = calls(`000123,2006-07-20 09:00:00,${N1},30`);
  expect((await run(other, UTC)).results[0]).toMatchObject({
    code: 'id-conflict',
    message: expect.stringMatching('--id-prefix'),
  });
  expect((await run(other, { ...UTC, idPrefix: 'b-' })).results).toMatchObject([
    { id: 'b-000123', status: 'accepted' },
  ]);
});

test('a re-issue that was first tried without --replace leaves nothing in suspense, and replaces the first file', async () => {
  const { run, suspense } = await importing();
  const first = (await run(WITH_IDS, UTC)).summary.import;
  const reissued = calls(
    `000123,2006-07-04 10:15:07,${N1},60`,
    `7,2006-07-20 09:00:00,${N1},1`,
    `8,2006-07-21 09:00:00,${N1},2`,
  );
  expect((await run(reissued, UTC)).statuses).toEqual(['refused', 'accepted', 'accepted']);
  expect((await run(reissued, { ...UTC, replace: true })).summary.replaced).toEqual({
    import: first,
    amended: 1,
    withdrawn: 1,
  });
  expect(await suspense()).toMatchObject([{ status: 'dismissed' }]);
});

describe('running totals', () => {
  const soracom = (...rows: string[]) =>
    `imsi,date,type,uploadByteSizeTotal,uploadPacketCountTotal,downloadByteSizeTotal\n${rows.map((row) => `${SIM},${row}\n`).join('')}`;
  const NOON = soracom(
    '20060704,s1.fast,24576,9,1024000',
    '20060705,s1.fast,0,9,524288',
    '20060705,s1.slow,0,9,1048576',
  );
  const NIGHT = NOON.replace('524288', '1048576');
  // 52 steps of 20 KB at 7.15 a MB, three times.
  const IN_ALL = { '2006-07': '21.78' };

  test.each([[[NOON, NIGHT, NIGHT]], [[NIGHT, NOON]]])(
    'cost what their highest reading does, in any order',
    async (files) => {
      const { run, usageCharges, verifies } = await importing();
      for (const file of files) expect((await run(file)).summary.understood.recognised).toBe('Soracom');
      expect(await usageCharges()).toEqual(IN_ALL);
      await verifies();
    },
  );

  test('go back to the reading before when the later file is undone', async () => {
    const { run, usageCharges, undo } = await importing();
    await run(NOON);
    const atNoon = await usageCharges();
    await undo((await run(NIGHT)).summary.import);
    expect(await usageCharges()).toEqual(atNoon);
    await run(NIGHT);
    expect(await usageCharges()).toEqual(IN_ALL);
  });

  test('that a re-issue lowers are lowered, and raised again by the next', async () => {
    const { run, usageCharges } = await importing();
    await run(NIGHT);
    await run(NOON, { replace: true });
    expect(await usageCharges()).toEqual({ '2006-07': '18.15' });
    await run(NIGHT, { replace: true });
    expect(await usageCharges()).toEqual(IN_ALL);
  });

  test('stay totals in a rejects file', async () => {
    const { run, usageCharges } = await importing();
    await run(NOON);
    const { rejects } = await run(NOON.replace('524288', '1O48576'));
    await run(rejects.replace('1O48576', '1048576'));
    expect(await usageCharges()).toEqual(IN_ALL);
  });

  test("of a month are not added to its days', either way round", async () => {
    const month = soracom('200607,s1.fast,0,9,5000000');
    for (const [first, second] of [
      [NOON, month],
      [month, NOON],
    ]) {
      const { run } = await importing();
      expect((await run(first)).summary.refused.rows).toBe(0);
      await expect(run(second)).rejects.toThrow("a month's total includes those of its days");
    }
  });

  test('of an open RADIUS session are charged as they grow, by SIM or by account', async () => {
    const { run, usageCharges } = await importing();
    const radacct = (stop: string, octets: number) =>
      'radacctid,acctsessionid,acctuniqueid,username,acctstarttime,acctupdatetime,acctstoptime,acctinputoctets,acctoutputoctets\n' +
      `1,0A,f3c1,${SIM},2006-07-04 10:00:00,2006-07-04 11:00:00,${stop},0,${octets}\n` +
      '2,0A,77be,acme-1,2006-07-04 10:05:00,NULL,2006-07-04 10:06:00,24576,1024000\n';
    await expect(run(radacct('NULL', 5000))).rejects.toThrow(/recognised as FreeRADIUS radacct.*--time-zone/);
    await run(radacct('NULL', 5000), UTC);
    expect((await run(radacct('2006-07-04 12:00:00', 2 ** 20), UTC)).statuses).toEqual(['accepted', 'duplicate']);
    expect(await usageCharges()).toEqual({ '2006-07': '14.52' });
  });
});
