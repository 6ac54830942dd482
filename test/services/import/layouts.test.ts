/** No profile is written by hand: a known layout is recognised, and one is proposed for any other. */
import { parseProfile, profileText } from '../../../infra/files/profile';
import { removeProfile } from '../../../services/core/ledger/imports/profiles';
import { keepProfile } from '../../../services/import/profiles';
import { proposeProfile } from '../../../services/import/proposal/propose';
import { SIM, importing } from './importing';

const UTC = { timeZone: 'UTC' };
const TIME = '2006-07-04 10:15:00';

test.each([
  [
    'Asterisk',
    `"acme-1","100","+442071234567","sat","100","SIP/1","SIP/2","Dial","","${TIME}","${TIME}","${TIME}",80,60,"ANSWERED","DOCUMENTATION"\n`,
    '1.05',
  ],
  [
    'FreeSWITCH',
    `"Bridge","100","870771234567","default","${TIME}","","${TIME}","120","60","NORMAL_CLEARING","u1","","acme-1","PCMU","PCMU"\n`,
    '0.75',
  ],
  [
    'Inmarsat portal',
    'CDR ID;ICCID;Partial Start;Destination;Unit Type;Rounded Volume;Total Price;Traffic Type\n' +
      `7001;${SIM};09 Dec 2006 18:19:01;Internet;mb;1.5;9.10;Standard IP\n`,
    '10.75',
  ],
])('%s is recognised, and asks only for its time zone', async (title, file, cost) => {
  const { run } = await importing();
  await expect(run(file)).rejects.toThrow(new RegExp(`recognised as ${title}.*--time-zone`));
  const { summary, results } = await run(file, UTC);
  expect([summary.understood.recognised, results[0].cost]).toEqual([title, cost]);
});

const CARRIER =
  'Statement for July\nRef No,Vessel,Call Date,Call Time,Call Type,Way,Calling Number,Called Number,Mins,Uplink KB,Downlink KB,Charge\n' +
  'A1,acme-1,24/07/2006,10:15:07,Voice call,O,870771111111,+442071234567,2,,,9.99\n' +
  'A2,acme-1,24/07/2006,11:15:07,GPRS,O,870771111111,,,24,1000,9.99\n' +
  'A3,acme-1,25/07/2006,12:15:07,Voice call,I,870771111111,+442071234567,5,,,0\n';

async function proposing(file: string, options: object = {}) {
  const it = await importing();
  const proposal = await proposeProfile(it.ledger, { name: 'f.csv', bytes: Buffer.from(file) }, options);
  return { ...it, proposal, written: () => parseProfile(profileText(proposal.profile), 'f.yaml') };
}

test('a proposed profile reads its file, and once saved reads the next with no setting', async () => {
  const { run, proposal, written, ledger } = await proposing(CARRIER, UTC);
  expect(proposal.questions).toEqual([]);
  await expect(run(CARRIER, UTC)).rejects.toThrow('has no column for');
  expect((await run(CARRIER, { profile: written() })).results.map(({ id, cost }) => `${id} ${cost}`)).toEqual([
    'A1 2.10',
    'A2 7.26',
    'A3 0.00',
  ]);

  const august = CARRIER.replaceAll('/07/', '/08/').replaceAll('\nA', '\nB');
  await keepProfile(ledger, 'North Link', written(), 'test');
  expect((await run(august)).summary).toMatchObject({
    accepted: { rows: 3 },
    understood: { recognised: 'the saved profile "North Link"' },
  });
  await expect(run(august.replace('Charge', 'Charge,Unit'))).rejects.toThrow('has no column for');
  await keepProfile(ledger, 'South', written(), 'test');
  await expect(run(august)).rejects.toThrow('"North Link" and "South": choose one');
  await removeProfile(ledger, 'South', 'test');
  expect((await run(august)).summary.duplicate.rows).toBe(3);
  await expect(keepProfile(ledger, 'Asterisk', written(), 'test')).rejects.toThrow('shipped profile');
  await expect(keepProfile(ledger, 'a.yaml', written(), 'test')).rejects.toThrow("a profile's name");
});

test('a unit is asked for, and the profile cannot be used until it is given', async () => {
  const json = `[{"id":5,"sim":{"iccid":"${SIM}"},"start_timestamp":"2006-07-04T10:15:07.000+0000","traffic_type":{"id":5,"description":"Data"},"volume":{"rx":0.75,"tx":0.25,"total":1.0}}]`;
  const { proposal, written } = await proposing(json);
  expect(proposal.questions).toEqual([expect.stringMatching('in what unit it gives the volume')]);
  expect(written).toThrow('"fields.bytes.unit" must be one of');
  const told = await proposing(json, { units: ['MB'] });
  expect((await told.run(json, { profile: told.written() })).results).toMatchObject([{ id: '5', cost: '7.26' }]);
});

test.each<[string, string, object]>([
  [
    'usage with no header',
    `${SIM},${TIME},SMS\n`,
    { sim: { column: '1' }, at: { column: '2' }, service: { column: '3' } },
  ],
  [
    'a quantity and its unit',
    `Судно;Дата;Услуга;Количество;Ед.\nacme-1;24.07.2006;Интернет;5;МБ\n`,
    {
      account: { column: 'Судно' },
      service: { map: { Интернет: 'data' } },
      quantity: { column: 'Количество', unitColumn: 'Ед.' },
    },
  ],
  [
    'accounts',
    'Vessel,Tariff,Dealer,Start,Credit left\nship,bgan-3m,acme,2006-07-01,5\n',
    { account: { column: 'Vessel' }, plan: { column: 'Tariff' }, initialBalance: { column: 'Credit left' } },
  ],
  [
    'payments',
    'Posted,Counterparty,Details,Paid in,Ccy\n2006-07-01,ACME,T-1,$5.00,USD\n',
    { at: { column: 'Posted' }, reference: { column: 'Details' }, amount: { column: 'Paid in' } },
  ],
])('a mapping is proposed for %s', async (_, file, fields) => {
  expect((await proposing(file)).proposal).toMatchObject({ profile: { fields }, questions: [] });
});

test('a proposal shows no PIN', async () => {
  const { proposal } = await proposing('Serial,Scratch code,Face value\n1,QXZV5528,200\n');
  expect(proposal.profile).toMatchObject({ kind: 'pins', fields: { pin: { column: 'Scratch code' } } });
  expect(JSON.stringify(proposal)).not.toContain('QXZV');
});
