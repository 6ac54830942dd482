import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SPARE_PINS } from '../../../services/demo/cast';
import { fillDemo } from '../../../services/demo/fill';
import { writeHistory } from '../../../services/demo/history';
import { serving } from '../../browser/browser';
import { airledger } from '../../support/cli';

let folder: string;
beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'airledger-test-'))));
afterEach(() => rmSync(folder, { recursive: true }));

const distinct = (rows: any[], field: string) => [...new Set(rows.map((row) => row[field]))].sort();
const STATUSES = ['active', 'deactivated', 'grace', 'idle', 'lapsed', 'suspended'];

test('the same instant gives the same history', () => {
  const today = Date.parse('2026-05-17T10:00:00Z');
  expect(writeHistory(today)).toEqual(writeHistory(today));
});

test("on a month's first minute, after a leap day, nothing is refused but what is meant to be", async () => {
  expect((await fillDemo(folder, Date.parse('2024-03-01T00:00:30Z'))).surprises).toEqual([]);
  expect(distinct((await airledger(['accounts', '--json', '--db', folder])).json(), 'status')).toEqual(STATUSES);
});

test('--no-serve tells the story, fills a ledger of its own and leaves the real one alone', async () => {
  const [real, readModels] = [join(folder, 'real'), join(folder, 'read')];
  const env = { AIRLEDGER_DB: real, AIRLEDGER_READ_DB: readModels, TMPDIR: folder };
  const { status, stdout } = await airledger(['demo', '--no-serve'], { env });
  expect(status).toBe(0);
  expect(stdout).toMatch(/ 1\.00 [^]* 0\.01 [^]*eight months after[^]* 0\.62 /);
  expect([existsSync(real), existsSync(readModels)]).toEqual([false, false]);

  const db = /--db (.+)/.exec(stdout)![1];
  const accounts = (await airledger(['accounts', '--json', '--db', db])).json();
  expect(accounts.length).toBeGreaterThan(200);
  expect(distinct(accounts, 'plan')).toHaveLength(10);
  expect(distinct(accounts, 'status')).toEqual(STATUSES);
});

test('the demo serves a ledger with corrections, sessions, alerts, payments and a PIN to try, and deletes it when stopped', async () => {
  const demo = await serving(['demo'], { TMPDIR: folder });
  try {
    const headers = {
      authorization: `Bearer ${demo.operator.split('#token=')[1]}`,
      'content-type': 'application/json',
    };
    const call = async (path: string, body?: object): Promise<any> =>
      (await fetch(`${demo.url}/v1${path}`, { headers, method: body && 'POST', body: JSON.stringify(body) })).json();
    const causes = new Set<string>();
    for (const { id } of (await call('/distributors/northlight/invoices')).items)
      for (const { cause } of (await call(`/distributors/northlight/invoices/${id}?limit=1000`)).lines)
        causes.add(cause);
    expect([...causes]).toEqual(expect.arrayContaining(['late-usage', 'reversal']));
    expect((await call('/suspense/groups')).items).toHaveLength(4);
    const kindsOf = async (path: string, field: string) => distinct((await call(`${path}?limit=1000`)).items, field);
    expect(await kindsOf('/sessions', 'service')).toEqual(['data', 'voice']);
    expect(await kindsOf('/alerts', 'kind')).toEqual(
      expect.arrayContaining([
        'balance-low',
        'balance-empty',
        'balance-restored',
        'service-barred',
        'service-restored',
      ]),
    );
    expect(await kindsOf('/imports', 'status')).toEqual(['imported', 'reversed']);
    expect(await kindsOf('/distributors/austral/invoices', 'paymentStatus')).toEqual(
      expect.arrayContaining(['overdue', 'paid']),
    );
    expect(await kindsOf('/distributors/kestrel/invoices', 'paymentStatus')).toContain('part-paid');
    expect(await kindsOf('/possible-duplicates', 'account')).toEqual(['dunefield-survey-803']);
    expect((await call('/accounts/cormorant-trawlers-802')).status).toBe('active');
    expect((await call('/accounts/lena-trans-801')).lots).toMatchObject([{ voucher: 'bgan-50' }]);
    const topUp = { id: 'try', type: 'top-up', account: SPARE_PINS.account, pin: SPARE_PINS.pins[0] };
    expect(await call('/commands', topUp)).toMatchObject({ status: 'accepted' });
  } finally {
    expect(await demo.stop()).toBe(0);
  }
  expect(existsSync(demo.db)).toBe(false);
});
