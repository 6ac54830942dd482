import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { airledger } from '../../support/cli';
import { tempFolder, testLedger } from '../../support/ledger';
import { everyFamily, rate } from '../core/invoices/support';

async function store() {
  const books = await testLedger();
  await books.given(everyFamily(), rate());
  await books.close();
  const cwd = tempFolder();
  return { cwd, run: (line: string) => airledger([...line.split(' '), '--db', books.db], { cwd }) };
}

test('a month is estimated, issued, listed and written out', async () => {
  const { run, cwd } = await store();
  const [estimate] = (await run('invoice dp-1 --month 2006-07 --currency jpy --json --detail')).json();
  expect(estimate).toMatchObject({
    status: 'estimate',
    number: null,
    currency: 'JPY',
    net: '26820',
    tax: '2682',
    total: '29502',
  });
  expect(estimate.lines[1]).toMatchObject({ account: 'pool', kind: 'pack', records: [{ amount: '2838' }] });

  expect(await run('issue-invoice dp-1 --month 2006-07')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no-exchange-rate'),
  });
  expect(await run('issue-invoice dp-1 --month 2006-07 --at 2007-01-10')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('2001.47 RUB'),
  });
  expect((await run('invoices --json')).json().map(({ number }) => number)).toEqual([1, 2, 3, 4]);
  expect((await run('invoice --number 3')).stdout).toMatch(/^Invoice 3: First Distributor[^]*Total +338.25 USD/);
  expect((await run('invoice --number 3 --line 2 --json')).json()).toMatchObject([{ id: 'u1', amount: '10.50' }]);

  await run('invoice --number 3 -o 3.pdf');
  expect(readFileSync(join(cwd, '3.pdf'), 'latin1')).toMatch(/^%PDF[^]*%%EOF\n$/);
  expect(await run('invoice --number 3 -o missing/3.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no such folder'),
  });
  expect(await run('invoice --number 9 -o 9.csv')).toMatchObject({
    status: 1,
    stderr: 'airledger: there is no invoice 9\n',
  });
  expect(readdirSync(cwd)).toEqual(['3.pdf']);
});

test('statement, export journal, reprice and a dry run', async () => {
  const { run, cwd } = await store();
  expect((await run('statement a --from 2006-07-04 --to 2006-07-04 --json')).json()).toMatchObject([
    { row: 'opening', balance: '1000.00' },
    { row: 'movement', id: 'u1', change: '-10.50' },
    { row: 'closing', balance: '989.50' },
  ]);
  expect((await run('export journal')).stdout).toContain('liabilities:balances:dp-1:a  0 USD = -989.50 USD');

  writeFileSync(
    join(cwd, 'plan.yaml'),
    readFileSync('domain/plans/bgan-prepay-12m.yaml', 'utf8').replace('fixed: 1.05', 'fixed: 1'),
  );
  expect((await run('plans publish plan.yaml --rerate --dry-run --json')).json()).toMatchObject([
    { account: 'a', charged: '-0.50' },
    { status: 'would-publish', version: 2, accountsChanged: 1, charged: '-0.50' },
  ]);
  expect((await run('reprice a --plan plan.yaml')).stdout).toContain('It would have cost 0.50 USD less.');
});

test('a month is previewed and issued for everyone, sent, paid and reported', async () => {
  const { run, cwd } = await store();
  await run('set-seller Orbit --address Quay --country GB --tax-id GB123456789 --at 2006-01-01');
  await run('amend-distributor dp-1 --country IE --tax-id IE1234567T --payment-days 14 --at 2006-01-02');
  expect(await run('issue-invoices --month 2006-07 --at 2007-01-10')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/dp-1 +4 +29502 JPY, 10000.03 RUB, 338.25 USD, 2001.47 RUB[^]*missing-party/),
    stderr: 'Nothing was issued. Add --yes to issue 4 invoices.\n',
  });
  expect(await run('issue-invoices --month 2006-07 --yes')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('dp-1: refused (no-exchange-rate)'),
  });
  expect((await run('issue-invoices --month 2006-07 --at 2007-01-10 --yes --json')).json()).toMatchObject([
    { distributor: 'dp-1', numbers: [1, 2, 3, 4] },
  ]);

  await run('invoice --number 3 -o 3.xml');
  expect(readFileSync(join(cwd, '3.xml'), 'utf8')).toContain('<cbc:DueDate>2007-01-24</cbc:DueDate>');
  await run('record-payment dp-1 38.25 USD --reference bank-1 --at 2007-01-12');
  expect((await run('receivables --as-of 2007-01-25 --json')).json()).toMatchObject([
    { currency: 'JPY', outstanding: '29502' },
    { currency: 'RUB', outstanding: '12001.50' },
    { distributor: 'dp-1', currency: 'USD', outstanding: '300.00', ageing: { days1to30: '300.00' } },
  ]);
  expect((await run('distributor-statement dp-1 --format csv')).stdout).toContain(
    'payment,,bank-1,Payment bank-1,-38.25,300.00,USD',
  );
  expect((await run('month-end --month 2006-07')).stdout).toMatch(
    /iridium-global +RUB .* 9800.03\n.*iridium-global +units .* 8820.00/,
  );
});
