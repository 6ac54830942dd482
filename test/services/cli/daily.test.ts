import { openLedger } from '../../..';
import { airledger } from '../../support/cli';
import { all, tempFolder } from '../../support/ledger';

test("a day's work needs no JSON, and the library sees it", async () => {
  const db = tempFolder();
  const run = (line: string, input?: string) => airledger(line.split(' '), { env: { AIRLEDGER_DB: db }, input });
  const done = async (line: string, input?: string) => {
    const result = await run(line, input);
    expect([line, result.status]).toEqual([line, 0]);
    return result;
  };
  await done('add-distributor dp-1 First --at 2006-01-01');
  await done('open sim --plan bgan-prepay-4m --distributor dp-1 --at 2006-05-01');
  await done('activate sim --at 2006-06-01');
  const [{ pin }] = (await done('pins issue --distributor dp-1 --amount 200 --count 2 --json')).json();
  await done('top-up sim - --at 2006-06-02', `${pin}\n`);
  expect(
    (await done('usage sim --service voice --destination fixed --seconds 95 --at 2006-07-01 --id cdr-1')).stdout,
  ).toMatch(/^accepted \(id cdr-1\), costs 1.84 USD/);
  await done('adjust sim -3.16 --reason rounding --at 2006-07-02 --id fix-1');
  expect((await done('history sim')).stdout).toMatch(/balance-adjusted +-3.16 +fix-1 /);
  await done('close-period --at 2006-10-01');
  expect((await done('history sim')).stdout).toMatch(
    /2006-10-01 00:00:00 +period-ended +-153.16 +\+153.16 +now in grace/,
  );
  expect(await run(`top-up sim ${pin}`)).toMatchObject({
    status: 1,
    stderr: 'airledger: refused (pin-used): the PIN has been used\n',
  });
  expect(await run('show nobody')).toMatchObject({ status: 1, stderr: 'airledger: there is no account "nobody"\n' });
  expect(await run('show sim --as-of yesterday')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('is not a time like'),
  });

  const ledger = await openLedger({ db });
  expect(
    await ledger.apply({ id: 'cdr-2', type: 'rate-usage', account: 'sim', at: '2006-09-01T00:00:00Z', service: 'sms' }),
  ).toMatchObject({ status: 'accepted' });
  expect(await ledger.account('sim')).toMatchObject({ balance: '196.84', writtenOff: '152.78' });
  expect(await ledger.account('sim', { asOf: '2006-06-03T00:00:00Z' })).toMatchObject({ balance: '355.00' });
  expect(await all(ledger.charges({ kind: 'shortfall' }))).toEqual([
    { distributor: 'dp-1', account: 'sim', kind: 'shortfall', month: '2006-09', amount: '152.78', currency: 'USD' },
  ]);
  await ledger.close();
});
