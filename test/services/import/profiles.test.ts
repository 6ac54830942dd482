import { readFileSync } from 'node:fs';
import { parseProfile, shippedProfile } from '../../../infra/files/profile';
import { SIM, importing } from './importing';

const profile = (text: string) => parseProfile(text, 'carrier.yaml');
const quoted = (rows: (string | number)[][]) =>
  rows
    .map(
      (row) =>
        `${row.map((cell) => (typeof cell === 'number' ? cell : `"${cell.replaceAll('"', '""')}"`)).join(',')}\n`,
    )
    .join('');

test('Asterisk is charged by billsec, with or without the optional columns', async () => {
  const cdr = (account: string, start: string, billsec: number, ...more: string[]) => [
    ...[
      account,
      '100',
      '00442071234567',
      'sat',
      '"Bridge, port" <100>',
      'SIP/100-01',
      'SIP/sat-02',
      'Dial',
      'SIP/sat/0044,60',
    ],
    ...[start, start, start, billsec + 20, billsec, billsec ? 'ANSWERED' : 'NO ANSWER', 'DOCUMENTATION', ...more],
  ];
  const rows = [
    cdr('acme-1', '2006-07-04 10:15:00', 95),
    cdr('acme-1', '2006-07-04 11:00:00', 0),
    cdr('', '2006-07-04 12:00:00', 60, '1152014400.7', ''),
  ];
  const { run } = await importing();
  const options = { profile: await shippedProfile('asterisk'), defaults: { account: 'acme-1' } };
  await expect(run(quoted(rows), options)).rejects.toThrow('--time-zone');
  const { results, summary } = await run(quoted(rows), { ...options, timeZone: 'UTC' });
  expect(results.map(({ cost }) => cost)).toEqual(['1.84', '1.05']);
  expect(summary.skipped).toEqual({ profile: 1 });
});

test('FreeSWITCH is charged by billsec, whatever the hangup cause', async () => {
  const cdr = (uuid: string, billsec: string) => [
    ...['Bridge', '100', '870771234567', 'default', '2006-07-04 10:15:00', '', '2006-07-04 10:17:00', '120', billsec],
    ...['NORMAL_CLEARING', uuid, '', 'acme-1', 'PCMU', 'PCMU'],
  ];
  const { run } = await importing();
  const { results } = await run(quoted([cdr('u1', '60'), cdr('u2', '0')]), {
    profile: await shippedProfile('FreeSWITCH'),
    timeZone: 'UTC',
  });
  expect(results).toMatchObject([{ id: 'u1', cost: '0.75' }]);
});

describe('the Inmarsat example in the manual', () => {
  const block = (language: string) =>
    new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``).exec(readFileSync('docs/importing.md', 'utf8'))![1];
  const row = (id: number, destination: string, unit: string, volume: string, type: string) =>
    `${id},C-1,BGAN,${SIM},10 Dec 2022 08:00:00,,,Norway,${destination},${unit},${volume},0,${type}\n`;

  test('reads each row in its own unit', async () => {
    const { run } = await importing();
    const { summary } = await run(block('csv') + row(2, 'PSTN', 'min', '1.5', 'VOICE'), {
      profile: profile(block('yaml')),
    });
    expect(summary.accepted).toMatchObject({ rows: 2, bytes: 2_048_918, seconds: 90, amounts: { USD: '15.68' } });
  });

  test('does not take 1,954 for a thousand once a spreadsheet has saved the file with decimal commas', async () => {
    const { run } = await importing();
    const options = { profile: profile(block('yaml')) };
    const resaved = (text: string) => text.replaceAll(',', ';').replaceAll('.', ',');
    await expect(run(resaved(block('csv')), options)).rejects.toThrow('could be 1.954 or 1954');
    const { summary } = await run(resaved(block('csv') + row(2, 'PSTN', 'min', '1.5', 'Voice')), options);
    expect(summary.accepted.amounts).toEqual({ USD: '15.68' });
  });

  test('keeps the unit of a rejected row', async () => {
    const { run } = await importing();
    const options = { profile: profile(block('yaml')) };
    const { rejects } = await run(
      block('csv') + row(2, '', 'mb', '1.5', 'Background') + row(3, '', 'kb', 'l00', 'Standard IP'),
      options,
    );
    const { summary } = await run(rejects.replace('Background', 'data').replace('l00', '100'), options);
    expect(summary.accepted).toMatchObject({ rows: 2, bytes: 1_572_864 + 102_400 });
  });
});

test('sums, constants, a packed date and a zone', async () => {
  const { run, usageCharges } = await importing();
  const text =
    'timeZone: Asia/Tokyo\ndateFormat: yyyyMMdd\nfields:\n  sim: imsi\n  at: date\n  service: { value: data }\n  bytes: { sum: [up, down], unit: KB }';
  await run(`imsi,date,type,up,down\n${SIM},20060801,s1.fast,24,1000\n`, { profile: profile(text) });
  expect(await usageCharges()).toEqual({ '2006-07': '7.26' });
});

test('a rejected quantity is not taken for plain seconds, corrected or not', async () => {
  const { run } = await importing();
  const text =
    'fields: { account: A, at: T, service: S, destination: { value: fixed }, quantity: { column: Q, unitColumn: U } }';
  const rows = ['1x,min', '95,hh:mm:ss', '01:35:00,mm:ss', '95,', '95,furlongs', '95,bytes'];
  const file = `A,T,S,Q,U\n${rows.map((row) => `acme-1,2006-07-04T10:15:00Z,voice,${row}\n`).join('')}`;
  const { rejects } = await run(file, { profile: profile(text) });
  const { summary } = await run(rejects.replace('1x', '10'));
  expect(summary).toMatchObject({ accepted: { rows: 1, seconds: 600 }, refused: { rows: 5 } });
});

test('a profile that does not fit the file says which column is missing', async () => {
  const { run } = await importing();
  const options = { profile: profile('fields: { sim: ICCID, at: Start, service: Kind }') };
  await expect(run('ICCID,Begin,Kind\n', options)).rejects.toThrow('row 1: the header has no column "Start"');
});

test.each([
  ['timezone: UTC', 'line 1: a profile has no field "timezone"'],
  ['fields:\n  at: 1\n  second: 2', 'line 3: "fields.second" is not a field of usage'],
  ['fields:\n  seconds:\n    column: 2\n    unit: furlongs', 'line 4: "fields.seconds.unit" must be one of'],
  ['fields:\n  seconds: { column: 2, unit: MB }', 'line 2: "fields.seconds" cannot be in MB'],
  ['fields:\n  at: { column: 2, value: x }', 'must have just one of'],
  ['\ndateFormat: yyyy-mm-dd', 'line 2: "dateFormat" must be a format like'],
  ['fields:\n\tat: 1', 'line 2: Tabs'],
])('%j is refused by its line', (text, message) => expect(() => profile(text)).toThrow(message));

test('a shipped profile is found by name alone', async () => {
  await expect(shippedProfile('../profiles/asterisk')).rejects.toThrow('give asterisk, freeswitch');
});
