import { importing } from './importing';

const UTC = { timeZone: 'UTC' };

describe('accounts', () => {
  const FLEET = [
    'Account;Plan;Distributor;ICCID;SIM 2;At;Activated;Initial Balance;PIN',
    'ship-1;BGAN-Prepay-12m;acme;8988211000000000013;;15.07.2006;;;1234',
    'ship-1;bgan-prepay-12m;acme;8988211000000000021;8988211000000000039;01.07.2006;02.07.2006;1 320,50;1234',
    'ship-2;bgan-prepay-4m;acme;8,98821E+18;;01.07.2006;;;1234',
    'ship-3;no-such-plan;acme;8988211000000000047;;01.07.2006;;;1234',
    '',
  ].join('\n');

  test('are opened, given their SIMs and activated, once', async () => {
    const { run, account } = await importing();
    const { results } = await run(FLEET, UTC);
    expect(results.map(({ status, code }) => code ?? status)).toEqual([
      'accepted',
      'accepted',
      'invalid-command',
      'unknown-plan',
    ]);
    expect(await account('ship-1')).toMatchObject({ status: 'active', balance: '1320.50' });
    expect((await run(FLEET, UTC)).statuses).toEqual(['duplicate', 'duplicate', 'refused', 'refused']);

    const usage = ['13', '21', '39'].map((end) => `89882110000000000${end},2006-07-20T00:00:00Z,sms\n`).join('');
    expect((await run(`sim,at,service\n${usage}`)).summary.accepted.rows).toBe(3);
  });

  test('that were refused load from the corrected rejects', async () => {
    const { run } = await importing();
    const { rejects } = await run(FLEET, UTC);
    const corrected = rejects.replace('8,98821E+18', '8988211000000000054').replace('no-such-plan', 'bgan-prepay-4m');
    expect((await run(corrected)).statuses).toEqual(['accepted', 'accepted']);
  });

  test('are not activated while their SIM is refused, so that it can still be attached', async () => {
    const { run, account } = await importing();
    const header = 'account,plan,distributor,sim,at,activated\n';
    const { results, rejects } = await run(
      `${header}a,bgan-prepay-4m,acme,555001,2006-07-01,\nb,bgan-prepay-4m,acme,555001,2006-07-02,2006-07-03\n`,
      UTC,
    );
    expect(results[1].code).toBe('sim-in-use');
    expect((await run(rejects.replace('555001', '555002'))).statuses).toEqual(['accepted']);
    expect(await account('b')).toMatchObject({ status: 'active' });
  });

  test('whose balance is not known are not activated with the start-up PIN instead', async () => {
    const { run } = await importing();
    const { results } = await run(
      'account,plan,distributor,activated,initialBalance\na,bgan-prepay-4m,acme,2006-07-01,n/a\n',
      UTC,
    );
    expect(results[0].message).toMatch('"n/a" in column "initialBalance" is not a number');
  });

  test('take no ICCID that has lost its last digits, from the rejects either', async () => {
    const { run } = await importing();
    const { statuses, rejects } = await run('account,sim\nacme-1,8988211000000120000\n');
    expect([...statuses, ...(await run(rejects)).statuses]).toEqual(['refused', 'refused']);
  });

  test('that exist take more SIMs from a list', async () => {
    const { run } = await importing();
    expect((await run('account,sim,at\nacme-1,555001; 555002,2006-07-02\n', UTC)).statuses).toEqual(['accepted']);
    expect((await run('sim,at,service\n555002,2006-07-03,sms\n', UTC)).statuses).toEqual(['accepted']);
  });
});

describe('PINs', () => {
  const GOOD = ['7391-5528-0041,200', '739155280042,"200.00"', '739155280043,"1,000"'];
  const BAD = [
    '7391 5528 0041,200',
    'QXZV77,lots',
    '200,QXZV78',
    '1000,739155280099',
    'QXZV79,200,extra',
    'QXZV!80,200',
  ];
  const options = { defaults: { distributor: 'acme', currency: 'usd' } };
  const file = (rows: string[]) => `PIN,Amount\n${rows.join('\n')}\n`;

  test('are registered in batches by value, once, in whatever order', async () => {
    const { run, ledger } = await importing();
    const { summary, results } = await run(file(GOOD), options);
    expect(summary.accepted).toMatchObject({ rows: 3, amounts: { USD: '1400.00' } });
    expect(new Set(results.map(({ id }) => id)).size).toBe(2);
    expect((await run(file(GOOD.toReversed()), options)).summary.duplicate.rows).toBe(3);
    const input = { id: 't', type: 'top-up', at: '2006-07-05T00:00:00Z', account: 'acme-1', pin: '739155280043' };
    expect(await ledger.apply([{ input, source: 'test' }], { sender: 'test' })).toMatchObject([{ status: 'accepted' }]);
  });

  test('are in no result, summary, rejects file or suspense entry', async () => {
    const { run, suspense } = await importing();
    const first = await run(file([...GOOD, ...BAD]), options);
    expect(first.statuses).toEqual([...GOOD.map(() => 'accepted'), ...BAD.map(() => 'refused')]);
    const unknown = await run(file(GOOD), { defaults: { distributor: 'nobody', currency: 'USD' } });
    expect(unknown.summary.refusedByCode).toEqual({ 'unknown-distributor': 3 });
    expect(JSON.stringify([first, unknown, await suspense()])).not.toMatch(/5528|QXZV/);
  });
});
