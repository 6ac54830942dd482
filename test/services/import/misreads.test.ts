/** Files that could be billed for something other than they say. Each is read rightly, or stops with nothing recorded. */
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { parseProfile, shippedProfile } from '../../../infra/files/profile';
import { type Cell, workbook } from '../../infra/files/workbook-builder';
import { command } from '../../support/ledger';
import { SIM, importing } from './importing';

const AT = '2006-07-04T10:15:07Z';
const UTC = { timeZone: 'UTC' };
const profile = (text: string) => ({ profile: parseProfile(text, 'carrier.yaml') });
const file = (columns: string, ...rows: string[]) =>
  `account,at,service,${columns}\n${rows.map((row) => `acme-1,${AT},${row}\n`).join('')}`;
const sheet = (seconds: Cell, options = {}) =>
  workbook(
    {
      A: [
        ['account', 'at', 'service', 'destination', 'seconds'],
        ['acme-1', AT, 'voice', 'fixed', seconds],
      ],
    },
    options,
  );
const PINS = { defaults: { distributor: 'acme', currency: 'USD' } };
const FLEET = (title: string, cell: string) =>
  `account,plan,distributor,activated,${title}\nship,bgan-prepay-12m,acme,${AT},${cell}\n`;

test.each<[string, string | Buffer, object, RegExp]>([
  [
    'a formula with 0 for its result',
    sheet({ xml: '><f>5*60</f><v>0</v>' }, { isUncalculated: true }),
    {},
    /row 2: column "seconds" has a formula that was never calculated/,
  ],
  ['a formula with no result', sheet({ xml: '><f>5*60</f>' }), {}, /never calculated/],
  ['1:35 in a workbook', sheet({ value: 95 / 1440, style: 'shortTime' }), {}, /"1:35".*--unit mm:ss/],
  ['1:35 in text', file('destination,seconds', 'voice,fixed,1:35'), {}, /"1:35".*--unit mm:ss/],
  ['a quantity with no unit', file('quantity', 'data,25'), {}, /"25" in column "quantity" has no unit: give --unit/],
  ['a duration with no unit', file('destination,duration', 'voice,fixed,12'), {}, /has no unit/],
  ['a unit beside bytes', file('bytes,measure', 'data,25,MB'), {}, /column "measure" is not read.*a unit/],
  [
    'a time under another name',
    `account,date,clock,service\nacme-1,2006-07-31,23:15:07,sms\n`,
    UTC,
    /column "clock".*time of day/,
  ],
  [
    'a time that a profile leaves out',
    `A,Day,Time\nacme-1,2006-07-31,23:15\n`,
    profile('timeZone: UTC\nfields: { account: A, at: Day, service: { value: sms } }'),
    /column "Time"/,
  ],
  ['a zone of its own', `account,at,tz,service\nacme-1,2006-07-31 23:15,+03:00,sms\n`, UTC, /another time zone/],
  [
    'incoming calls',
    file('destination,seconds,Call Dir', 'voice,fixed,60,Outgoing', 'voice,fixed,60,Incoming'),
    {},
    /row 3: column "Call Dir"/,
  ],
  ['a count of messages', file('count', 'sms,3'), {}, /number of messages/],
  ['roaming', file('bytes,roaming', 'data,5,yes'), {}, /away from home/],
  ['a balance under another name', FLEET('Remaining Credit', '12.50'), {}, /an opening balance/],
  [
    'a PIN shorter than the others',
    'pin,amount\n73915528004,200\n739155280042,200\n',
    PINS,
    /row 2: the PIN has 11 characters where others have 12.*--mixed-pin-lengths/,
  ],
  [
    'a record behind #',
    `id,account,at,service\nk1,acme-1,${AT},sms\n#k2,acme-1,${AT},sms\n`,
    {},
    /row 3: .*--hash-rows skip/,
  ],
  [
    'a profile for other columns',
    file('destination,seconds', 'voice,fixed,60'),
    profile('header: true\nfields: { account: 2, at: 1, service: 3 }'),
    /row 2: the profile does not fit/,
  ],
  [
    'a profile that maps no word',
    file('x', 'GPRS,1', 'GPRS,2'),
    profile('fields: { account: account, at: at, service: service }'),
    /does not fit this file: "GPRS"/,
  ],
  ['a list of JSON cut short', `[{"account":"acme-1","at":"${AT}","service":"sms"},{"acc`, {}, /cut short/],
  ['two lists of JSON', `{"calls":[{"a":1}],"data":[{"a":2}]}`, {}, /more than one list/],
  ['a country that is none', file('x', 'sms,1'), { country: 'Russia' }, /"Russia" is not a country's code/],
])('%s stops the file', async (_, content, options, message) => {
  const { run, ledger } = await importing();
  await ledger.checkPinKey();
  const before = await ledger.log.lastPosition();
  await expect(run(content, options)).rejects.toThrow(message);
  expect(await ledger.log.lastPosition()).toBe(before);
});

const MB = 2 ** 20;
const NESTED = `{"id":501,"sim":{"iccid":${SIM}},"start":"2006-07-04T10:15:07.000+0000","type":{"name":"Data"},"volume":{"total":1.125}}`;
const BY_PATH = profile(
  'fields: { id: id, sim: sim.iccid, at: start, service: type.name, bytes: { column: volume.total, unit: MB } }',
);

test.each<[string, string | Buffer, object, object]>([
  ['a formula that comes to 0', sheet({ xml: '><f>5*0</f><v>0</v>' }), {}, { rows: 1, seconds: 0 }],
  ['elapsed minutes', sheet({ value: 0.0625, style: 'minutes' }), {}, { seconds: 5400 }],
  ['1:35 as minutes', sheet({ value: 95 / 1440, style: 'shortTime' }), { units: ['mm:ss'] }, { seconds: 95 }],
  ['1:35 as hours', file('destination,seconds', 'voice,fixed,1:35'), { units: ['hh:mm'] }, { seconds: 5700 }],
  [
    'a column of units',
    file('destination,quantity,Units', 'data,,25,MB', 'voice,fixed,12,min', 'sms,,2,'),
    {},
    { bytes: 25 * MB, seconds: 720, messages: 2 },
  ],
  [
    'units in the header',
    file('destination,Volume (KB),duration_min', 'data,,3,', 'voice,fixed,,2'),
    {},
    { bytes: 3072, seconds: 120 },
  ],
  [
    'units that are given',
    file('destination,quantity', 'data,,2', 'voice,fixed,3'),
    { units: ['MB', 'minutes'] },
    { bytes: 2 * MB, seconds: 180 },
  ],
  ['a column that is said not to matter', file('count', 'sms,3'), { ignore: ['count'] }, { messages: 1 }],
  [
    'a comment',
    `id,account,at,service\nk1,acme-1,${AT},sms\n#k2,acme-1,${AT},sms\n`,
    { hashRows: 'skip' },
    { rows: 1 },
  ],
  [
    'an id with #',
    `id,account,at,service\nk1,acme-1,${AT},sms\n#k2,acme-1,${AT},sms\n`,
    { hashRows: 'read' },
    { rows: 2 },
  ],
  ['ids that all have #', `id,account,at,service\n#1,acme-1,${AT},sms\n#2,acme-1,${AT},sms\n`, {}, { rows: 2 }],
  [
    'PINs of two lengths',
    'pin,amount\n73915528004,200\n739155280042,200\n',
    { ...PINS, mixedPinLengths: true },
    { rows: 2 },
  ],
  [
    'money with its sign',
    'pin,amount\n739155280041,$500.00\n739155280042,"1,000.00 USD"\n739155280043,€200\n',
    PINS,
    { rows: 2, amounts: { USD: '1500.00' } },
  ],
  ['a list of JSON', `[${NESTED}]`, BY_PATH, { bytes: 1.125 * MB }],
  ['JSON Lines', `${NESTED}\n${NESTED.replace('501', '502')}\n`, BY_PATH, { rows: 2 }],
  [
    'a list inside JSON, packed',
    gzipSync(`{\n"page": 1,\n"data": [\n${NESTED}\n],\n"next": null}`),
    BY_PATH,
    { bytes: 1.125 * MB },
  ],
  ['JSON in UTF-16', iconv.encode(`[${NESTED}]`, 'utf16le', { addBOM: true }), BY_PATH, { rows: 1 }],
  [
    'a message to the balance line',
    file('dialled', 'sms,2888', 'sms,MYBANK', 'sms,12345'),
    {},
    { rows: 3, amounts: { USD: '0.76' } },
  ],
])('%s is read', async (_, content, options, accepted) => {
  expect((await (await importing()).run(content, options)).summary.accepted).toMatchObject(accepted);
});

test.each([
  ['Start Date,Time', '2006-07-31,23:15:07', '2006-07-31T23:15:07'],
  ['Date,Start Time', '2006-07-31,2006-07-31 23:15:07', '2006-07-31T23:15:07'],
  ['at', '2006-07-31T23:15:07+0300', '2006-07-31T20:15:07'],
  ['at', '2006-07-31 23:15:07+03', '2006-07-31T20:15:07'],
  ['date', '20060731.0', '2006-07-31T00:00:00'],
  ['month', '2006-08', '2006-08-01T00:00:00'],
  ['date', 'Aug 2006', '2006-08-01T00:00:00'],
  ['date', '202608', '2026-08-01T00:00:00'],
])('the time under %s in %s', async (titles, cells, at) => {
  const { summary } = await (
    await importing()
  ).run(`account,service,${titles}\nacme-1,sms,${cells}\n`, { ...UTC, dryRun: true });
  expect(summary.understood.sample[0].values.at).toBe(`${at}.000Z`);
});

test.each([
  ['balance', '12.50', '12.50'],
  ['Opening Balance', '"$1,012.50"', '1012.50'],
  ['balance', '€12.50', undefined],
])('an account with %s %s opens with %s', async (title, cell, balance) => {
  const { run, account } = await importing();
  await run(FLEET(title, cell));
  expect((await account('ship'))?.balance).toBe(balance);
});

test('a row may name its account and its SIM, unless they disagree', async () => {
  const { run, openAccount } = await importing();
  await openAccount('acme-2');
  const rows = `account,iccid,at,service\nacme-1,${SIM},${AT},sms\nacme-2,${SIM},${AT},sms\nacme-2,555,${AT},sms\n`;
  const { results, statuses } = await run(rows);
  expect(statuses).toEqual(['accepted', 'refused', 'accepted']);
  expect(results[1].message).toMatch('names account "acme-2", but its SIM was on account "acme-1"');
});

test('a message quotes only what the file has', async () => {
  const { run } = await importing();
  const text =
    'fields: { account: A, at: { join: [D, T] }, service: { column: S, map: { x: nonsense } }, bytes: { column: Q, unit: MB } }';
  const rows =
    'A,D,T,S,Q\n' +
    'acme-1,2006-07-04,10:15Z,data,1\n'.repeat(3) +
    'acme-1,2006-07-04,25:61Z,data,1x\nacme-1,2006-07-04,10:15Z,x,1\n';
  const { summary } = await run(rows, profile(text));
  const quotes = summary.refusals.flatMap(({ message = '' }) =>
    [...message.matchAll(/"([^"]*)"/g)].map(([, quote]) => quote),
  );
  expect(quotes).toEqual(expect.arrayContaining(['25:61Z', '1x', 'x']));
  expect(quotes.filter((quote) => !rows.includes(quote))).toEqual([]);
});

test("a switch's profile stops at once on another's file", async () => {
  const { run } = await importing();
  const options = { ...UTC, profile: await shippedProfile('asterisk') };
  await expect(run(file('destination,seconds', 'voice,fixed,60'), options)).rejects.toThrow('the profile does not fit');
});

describe('numbers without a country code', () => {
  const calls = (...numbers: string[]) => file('seconds,dialled', ...numbers.map((number) => `voice,60,${number}`));
  const RUSSIAN = calls('+78125550123', '8 (812) 555-01-24', '88162550123', '810442071234567');
  const costs = ({ results }: { results: any[] }) => results.map(({ cost, code, status }) => cost ?? code ?? status);

  test('are refused until the country is given, and then not charged twice', async () => {
    const { run } = await importing();
    expect(costs(await run(RUSSIAN))).toEqual(['1.05', ...Array(3).fill('unknown-destination')]);
    expect(costs(await run(RUSSIAN, { country: 'ru' }))).toEqual(['duplicate', '1.05', '1.05', '1.05']);
    expect(costs(await run(RUSSIAN))).toEqual(Array(4).fill('duplicate'));
  });

  test("take a profile's country, or the distributor's", async () => {
    const first = await importing();
    expect(costs(await first.run(RUSSIAN, profile('country: RU')))).toEqual(Array(4).fill('1.05'));
    const { run, given } = await importing();
    await given(command('amend-distributor', '2006-07-02', { distributor: 'acme', country: 'RU' }));
    expect(costs(await run(RUSSIAN))).toEqual(Array(4).fill('1.05'));
  });

  test('stop the file where they are many, as some of them are valid abroad', async () => {
    const { run, usageCharges } = await importing();
    const american = calls('6462551234', ...[1, 2, 3, 4, 5].map((end) => `212555012${end}`));
    await expect(run(american)).rejects.toThrow(/row 3: 5 of the 6 numbers.*--country/);
    await expect(run(american, { defaults: { destination: 'fixed' } })).rejects.toThrow('--country');
    expect(await usageCharges()).toEqual({});
    expect((await run(american, { country: 'none', dryRun: true })).summary.accepted.rows).toBe(1);
    expect((await run(american, { country: 'US', defaults: { destination: 'fixed' } })).summary.accepted.rows).toBe(6);
  });

  test('take a default destination, which the other numbers do not', async () => {
    const { run } = await importing();
    const rows = calls('+870772345678', '02071234567');
    expect(costs(await run(rows))).toEqual(['0.75', 'unknown-destination']);
    expect(costs(await run(rows, { defaults: { destination: 'fixed' } }))).toEqual(['duplicate', '1.05']);
    expect(costs(await (await importing()).run(rows, { defaults: { destination: 'fixed' } }))).toEqual([
      '0.75',
      '1.05',
    ]);
  });
});
