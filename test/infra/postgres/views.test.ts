import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Ledger } from '../../../services/core/ledger/ledger';
import { apply, call, EXAMPLE, INVOICE, openLedger } from '../../contract/example';
import { runSql, startPostgres, type Postgres } from '../../support/postgres';

const MANUAL = readFileSync(join(__dirname, '../../../docs/stores.md'), 'utf8');
const statementsOf = (start: string) => new RegExp(`\`\`\`sql\n(${start}[^\`]*)\`\`\``).exec(MANUAL)![1]!;

let server: Postgres;
let ledger: Ledger;
let admin: string;
let db: string;
const asGrafana = (sql: string) => runSql(db.replace('//airledger:', '//grafana:'), sql);

// Both roles are made with the manual's own statements, and neither is a superuser.
beforeAll(async () => {
  server = await startPostgres();
  admin = await server.createDatabase();
  for (const statement of statementsOf('CREATE ROLE airledger').trim().split('\n')) await runSql(admin, statement);
  admin = admin.replace(/\w+$/, 'airledger');
  db = `postgres://airledger:change-me@127.0.0.1:${server.port}/airledger`;
  ledger = await openLedger({ db });
  await runSql(admin, statementsOf('CREATE ROLE grafana'));
  await apply(ledger, [...EXAMPLE, INVOICE, call('nobody', '02-01', 60)]);
  await ledger.current();
});
afterAll(async () => {
  await ledger.close();
  await server.close();
});

test('the views give exact amounts and real instants', async () => {
  expect(await asGrafana(`SELECT * FROM reports.accounts WHERE account = 'ship'`)).toMatchObject([
    { status: 'active', unit: 'USD', balance: '500.00', written_off: '29.00', opened_at: new Date('2024-01-01Z') },
  ]);
  expect(await asGrafana(statementsOf('SELECT month_start').replace('month_start,', 'month_start::text,'))).toEqual([
    { month_start: '2024-01-01', amount: '45.00' },
    { month_start: '2024-02-01', amount: '105.00' },
    { month_start: '2024-03-01', amount: '21.00' },
    { month_start: '2024-04-01', amount: '225.00' },
  ]);
  expect(
    await asGrafana('SELECT type, month, currency, net, tax, total FROM reports.invoices ORDER BY currency'),
  ).toEqual([
    { type: 'invoice', month: '2024-01', currency: 'RUB', net: '16666.67', tax: '3333.33', total: '20000.00' },
    { type: 'invoice', month: '2024-01', currency: 'USD', net: '45.00', tax: '0.00', total: '45.00' },
  ]);
  expect(await asGrafana('SELECT account, cause, amount FROM reports.write_offs')).toEqual([
    { account: 'ship', cause: 'shortfall', amount: '29.00' },
  ]);
  expect(await asGrafana('SELECT * FROM reports.suspense')).toMatchObject([
    { status: 'open', code: 'unknown-account', account: 'nobody', at: new Date('2024-02-01Z') },
  ]);
  expect(await asGrafana('SELECT * FROM reports.pin_stock')).toMatchObject([
    { face_value: '500.00', pins: '2', spent: '1', voided: false, unspent_value: '500.00' },
  ]);
  expect(await asGrafana('SELECT * FROM reports.distributors')).toMatchObject([
    { name: 'North Sea Comms', tax_rate: '0' },
  ]);
});

test('the manual lists every view with its columns, and no other', async () => {
  const views = await asGrafana(`
    SELECT table_name || ': ' || string_agg(column_name, ' ' ORDER BY ordinal_position) AS line
    FROM information_schema.columns WHERE table_schema = 'reports' GROUP BY table_name`);
  const listed = [...MANUAL.matchAll(/^\| `reports\.(\w+)` *\|[^|]*\|(.*)\|$/gm)].map(
    ([, view, columns]) => `${view}: ${columns!.match(/\w+/g)!.join(' ')}`,
  );
  expect(views.map(({ line }) => line).sort()).toEqual(listed.sort());
});

test.each([
  'SELECT * FROM events',
  'SELECT * FROM read_models.accounts',
  `UPDATE reports.accounts SET status = 'active'`,
  'DELETE FROM reports.suspense',
  'CREATE TABLE reports.mine ()',
  `SELECT append_events('{}', '{}', '{}', '{}', '{}', '{}', '{}')`,
])('the read-only role may not %s', async (sql) => {
  await expect(asGrafana(sql)).rejects.toThrow('permission denied');
});

test("the views, the grants and an operator's own view outlive a rebuild", async () => {
  await runSql(admin, 'CREATE VIEW mine AS SELECT account FROM reports.accounts');
  await ledger.rebuild();
  expect(await asGrafana('SELECT * FROM reports.accounts')).toHaveLength(4);
  expect(await runSql(admin, 'SELECT * FROM mine')).toHaveLength(4);
});

test('the views and the grants outlive a rebuild that changes the shape of a table', async () => {
  await runSql(admin, 'ALTER TABLE read_models.accounts ADD COLUMN from_an_older_release text');
  await ledger.rebuild();
  expect(await asGrafana('SELECT * FROM reports.accounts')).toHaveLength(4);
});

test('a record that was mended and sent again is cleared in the view', async () => {
  const mended = { ...call('ship', '04-20', 60), id: 'mended' };
  await apply(ledger, [{ ...mended, seconds: -60 }]);
  await apply(ledger, [mended]);
  await ledger.current();
  expect(await asGrafana(`SELECT status FROM reports.suspense WHERE id = 'mended'`)).toEqual([{ status: 'cleared' }]);
});
