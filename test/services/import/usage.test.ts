import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import iconv from 'iconv-lite';
import { idDeriver } from '../../../services/import/derived-ids';
import { workbook, zip } from '../../infra/files/workbook-builder';
import { SIM, importing } from './importing';

const HEADER = 'account,at,service,destination,seconds\n';
const call = (at = '2006-07-04T10:15:00Z', seconds: number | string = 60, account = 'acme-1') =>
  `${account},${at},voice,fixed,${seconds}\n`;
const UTC = { timeZone: 'UTC' };

describe('what is never guessed', () => {
  test.each([
    [
      'no offset',
      call('2006-07-04 10:15'),
      {},
      /usage.csv, row 2: "2006-07-04 10:15" in column "at" has no offset.*--time-zone/,
    ],
    [
      'either order',
      call('04/07/2006') + call('05/07/2006'),
      UTC,
      /row 2: "04\/07\/2006".*day-first.*month-first.*--date-order/,
    ],
    [
      'a wrong order',
      call('04/07/2006') + call('24/07/2006'),
      { ...UTC, dateOrder: 'month-first' },
      /are day-first, not month-first/,
    ],
    ['a wrong mark', call(undefined, '60.0'), { decimal: 'comma' }, /with a decimal point: correct --decimal/],
    ['a zone that is none', call(), { timeZone: 'Moscow' }, /"Moscow" is not a time zone/],
  ])('%s stops the file', async (_, rows, options, message) => {
    const { run, usageCharges, suspense } = await importing();
    await expect(run(HEADER + rows, options)).rejects.toThrow(message);
    expect([await usageCharges(), await suspense()]).toEqual([{}, []]);
  });

  test('the last of many rows settles the order of the first', async () => {
    const { run, usageCharges } = await importing();
    await run(HEADER + call('08/07/2006', 0).repeat(3000) + call('08/07/2006') + call('08/13/2006'), UTC);
    expect(await usageCharges()).toEqual({ '2006-08': '2.10' });
  });

  test('--date-order settles it, and dotted dates are day first', async () => {
    const { run, usageCharges } = await importing();
    await run(HEADER + call('08/07/2006'), { ...UTC, dateOrder: 'month-first' });
    await run(HEADER + call('08.07.2006'), UTC);
    expect(await usageCharges()).toEqual({ '2006-07': '1.05', '2006-08': '1.05' });
  });

  test('dates that contradict each other settle nothing', async () => {
    const { run } = await importing();
    const { statuses } = await run(HEADER + call('24/07/2006') + call('07/25/2006') + call('08/07/2006'), UTC);
    expect(statuses).toEqual(['accepted', 'accepted', 'refused']);
  });

  test('an hour that daylight saving repeats or skips costs its own row', async () => {
    const { run } = await importing();
    const rows = call('2006-10-29 02:30') + call('2007-03-25 02:30') + call('2006-10-29 02:30 +03:00');
    const { results } = await run(HEADER + rows, { timeZone: 'Europe/Moscow' });
    expect(results).toMatchObject([
      { row: 2, message: expect.stringMatching(/"2006-10-29 02:30".*happened twice.*add its offset/) },
      { row: 3, message: expect.stringMatching(/never happened/) },
      { status: 'accepted' },
    ]);
  });

  test.each([
    ['8.98E+18', 'sim,at,service\n8.98E+18,2006-07-04T10:15:00Z,sms\n'],
    ['8,98821E+18', 'sim;at;service\n8,98821E+18;2006-07-04T10:15:00Z;sms\n'],
    ['the digits of a float', 'sim,at,service\n8.988211000000123904E+18,2006-07-04T10:15:00Z,sms\n'],
    ['zeros at its end', 'sim,at,service\n8988211000000120000,2006-07-04T10:15:00Z,sms\n'],
    [
      'a number in a workbook',
      workbook({
        A: [
          ['sim', 'at', 'service'],
          [{ value: '8.98821100000012E+18', style: 'general' }, '2006-07-04T10:15:00Z', 'sms'],
        ],
      }),
    ],
  ])('an ICCID turned into %s is named as such', async (_, content) => {
    const { run } = await importing();
    expect((await run(content)).results).toMatchObject([
      {
        row: 2,
        status: 'refused',
        message: expect.stringMatching(/column "sim".*spreadsheet has dropped.*format the column as text/),
      },
    ]);
  });

  test.each([
    ['account,at,service,directon\n', /is column "directon" meant to be "direction"/],
    ['account,at,service,seconds,Seconds\n', /two columns are named "seconds"/],
    ['account,service,seconds\n', /row 1: the header has no column for at/],
    [`account,iccid,date,volume\nacme-1,${SIM},2006-07-04,5\n`, /no column for service/],
    [`${HEADER},,,,min\n${call()}`, /row 2: column "seconds" is in minutes/],
    [`${HEADER + call()}at,account,service,destination,seconds\n`, /row 3: a table with other columns/],
    ['\n\n', /usage.csv is empty/],
    ['{"id":"c1"}\n', /is JSON: give it to `airledger apply`/],
    [
      workbook({ July: [['account', 'at', 'service']], August: [['account', 'at', 'service']] }),
      /"July", "August".*--sheet/,
    ],
    [workbook({ July: [['account', 'at', 'service']] }).subarray(0, 900), /not a sound workbook/],
    [zip({ 'july.csv': HEADER }), /is a zip file, but no .xlsx workbook/],
    [gzipSync(HEADER + call().repeat(9000)).subarray(0, -20), /gzip data is cut short/],
  ])('file %# is refused whole', async (content, message) => {
    const { run, usageCharges } = await importing();
    await expect(run(content)).rejects.toThrow(message);
    expect(await usageCharges()).toEqual({});
  });

  test.each([
    [call(undefined, '1,5'), /has 6 cells, and the header 5/],
    [call(undefined, 'n/a'), /"n\/a" in column "seconds" is not a number/],
    [call(''), /column "at" is empty/],
    [call(undefined, 60, '#N/A'), /spreadsheet error/],
    ['acme-1,2006-07-04T10:15:00Z,sms', /may have been cut short/],
    [',,,,180\n', /column "service" is empty/],
    [call(undefined, 60, 'Total'), /Total/],
  ])('row %j is refused, not dropped', async (row, message) => {
    const { run } = await importing();
    expect((await run(HEADER + call() + call() + row)).results[2]).toMatchObject({
      status: 'refused',
      message: expect.stringMatching(message),
    });
  });
});

test('limits are met before anything is recorded', async () => {
  const { run, usageCharges } = await importing();
  const rows = HEADER + call().repeat(30_000);
  await expect(run(rows + 'x'.repeat(70_000))).rejects.toThrow('row 30002: a row may have at most 65536 characters');
  await expect(run(gzipSync(rows), { maxUnpackedBytes: 2 ** 20 })).rejects.toThrow('more than 1 MiB unpacked');
  await expect(
    run(workbook({ A: Array(9000).fill([1, 2, 3, 4, 5, 6]) }), { maxUnpackedBytes: 2 ** 20 }),
  ).rejects.toThrow('1 MiB unpacked');
  const blankLines = Buffer.concat([gzipSync(HEADER), ...Array(80).fill(gzipSync(Buffer.alloc(2 ** 20, '\n')))]);
  await expect(run(blankLines)).rejects.toThrow('more than 200 times its size');
  expect(await usageCharges()).toEqual({});
});

test('an id that a program wrote as 7001.0 is not charged again', async () => {
  const { run } = await importing();
  const { results } = await run(`id,${HEADER}7001,${call()}7001.0,${call()}1152008100.0,${call()}`);
  expect(results.map(({ id, status }) => `${id} ${status}`)).toEqual([
    '7001 accepted',
    '7001 duplicate',
    '1152008100.0 accepted',
  ]);
});

describe('rows with no id', () => {
  test('identical rows are two records, and an overlapping export in another form adds only what is new', async () => {
    const { run, usageCharges } = await importing();
    expect((await run(HEADER + call('2006-07-03T09:00:00Z') + call() + call())).statuses).toEqual(
      Array(3).fill('accepted'),
    );
    const row = '00:01:00;Fixed;VOICE;04.07.2006 14:15:00;acme-1;out\n';
    const later = `Seconds;Destination;Service;At;Account;Direction\n${row.repeat(3)}`;
    expect((await run(later, { timeZone: 'Europe/Moscow' })).statuses).toEqual(['duplicate', 'duplicate', 'accepted']);
    expect(await usageCharges()).toEqual({ '2006-07': '4.20' });
  });

  test('the ids are those that ledgers already hold', () => {
    const usage = {
      account: 'acme-1',
      at: '2006-07-04T10:15:00Z',
      service: 'voice',
      destination: 'fixed',
      seconds: 60,
    };
    const derive = idDeriver();
    expect(derive(usage)).toBe('row-1152008100-5f403e8bf0358af2-1');
    const others = Array.from({ length: 5000 }, (_, seconds) => derive({ ...usage, seconds: 100 + seconds }));
    expect(others.filter((id) => !id.endsWith('-1'))).toEqual([]);
    expect(derive(usage)).toBe('row-1152008100-5f403e8bf0358af2-2');
  });
});

describe('refused rows', () => {
  const FILE =
    HEADER +
    call('24/07/2006') +
    call('04/07/2006', 120, 'acme-2').repeat(2) +
    call('05/07/2006', '6O') +
    '"broken,row\n';

  test('go to suspense, and the summary reconciles', async () => {
    const { run, suspense } = await importing();
    await run(HEADER + call('24/07/2006'), UTC);
    const { summary } = await run(`Usage\n${FILE + call('25/07/2006', 30)}\nTotal,,,,330\n`, UTC);
    expect(summary).toMatchObject({
      read: { rows: 6, seconds: 330 },
      accepted: { rows: 1, seconds: 30, amounts: { USD: '0.53' } },
      duplicate: { rows: 1, seconds: 60 },
      refused: { rows: 4, seconds: 240 },
      skipped: { title: 1, blank: 1, totals: 1 },
      refusedByCode: { 'unknown-account': 2, 'invalid-command': 2 },
    });
    expect((await suspense()).map(({ source }) => source).sort()).toEqual(
      [4, 5, 6, 7].map((row) => `usage.csv:${row}`),
    );
  });

  test('import again once corrected, with no settings and the same ids', async () => {
    const { run, usageCharges, openAccount } = await importing();
    const first = await run(FILE, UTC);
    await openAccount('acme-2');
    const second = await run(first.rejects.replace('6O', '60'));
    expect(second.results.slice(0, 2).map(({ id }) => id)).toEqual(first.results.slice(1, 3).map(({ id }) => id));
    expect(second.statuses.slice(2)).toEqual(['accepted', 'refused']);
    expect((await run(FILE.replace('6O', '60'), UTC)).summary.duplicate.rows).toBe(4);
    expect(await usageCharges()).toEqual({ '2006-07': '6.30' });
  });

  test('hold no formula, and read back as they were', async () => {
    const { run } = await importing();
    const names = ['=1+1', '+1', '-1+1', '@SUM(A1)', "'quoted", '0012', SIM];
    const first = await run(
      HEADER + names.map((name) => call(undefined, 60, name)).join('') + call(undefined, '=2+2') + '=3+3,"\n',
    );
    const cells: string[] = parse(first.rejects, { bom: true }).flat();
    expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
    expect((await run(first.rejects)).results.slice(0, 8)).toEqual(first.results.slice(0, 8));
  });
});

test('a dry run tells how the file was understood and what it would cost, and records nothing', async () => {
  const { run, usageCharges, suspense } = await importing();
  const text = `Отчёт\nAccount;At;Service;Цена\nacme-1;24.07.2006 10:00;SMS;1\nnobody;24.07.2006 10:00;SMS;1\n`;
  const { summary } = await run(iconv.encode(text, 'win1251'), { timeZone: 'Asia/Tokyo', dryRun: true });
  expect(summary.understood).toMatchObject({
    encoding: 'Windows-1251',
    delimiter: ';',
    headerRow: 2,
    dateOrder: 'day-first',
    ignoredColumns: ['Цена'],
    sample: [{ row: 3, values: { account: 'acme-1', at: '2006-07-24T01:00:00.000Z', service: 'sms' } }, { row: 4 }],
  });
  expect(summary).toMatchObject({ accepted: { amounts: { USD: '0.38' } }, refused: { rows: 1 } });
  expect([await usageCharges(), await suspense()]).toEqual([{}, []]);
});

test.each([
  ['Флот-1', 'win1251'],
  ['Ålesund', 'win1252'],
  ['さくら丸', 'Shift_JIS'],
])('account %s is found in %s', async (account, encoding) => {
  const { run, openAccount } = await importing();
  await openAccount(account);
  expect((await run(iconv.encode(HEADER + call(undefined, 60, account), encoding))).statuses).toEqual(['accepted']);
});

test('another encoding is asked for by name', async () => {
  const { run, openAccount } = await importing();
  await openAccount('北京卫星通信');
  const content = iconv.encode(HEADER + call(undefined, 60, '北京卫星通信'), 'gbk');
  expect((await run(content)).results[0].message).toMatch('give --encoding');
  expect((await run(content, { encoding: 'gbk' })).statuses).toEqual(['accepted']);
});
