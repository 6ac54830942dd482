import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { verifyLedger } from '../../../services/core/audit/verify';
import { Ledger } from '../../../services/core/ledger/ledger';
import { jsonLines } from '../../support/cli';
import { command, tempFolder } from '../../support/ledger';
import { commandLineOn } from './in-process';

async function started(db = tempFolder()) {
  const line = commandLineOn(db);
  await line.done(
    'add-distributor dp-1 First --at 2006-01-01',
    'open a --plan bgan-prepay-4m --distributor dp-1 --at 2006-05-01 --id opening',
    'activate a --initial-balance 200 --at 2006-06-01 --id on',
    'usage a --service voice --destination fixed --seconds 60 --at 2006-07-01 --id cdr-1',
  );
  return line;
}

test('a dry run of each kind of writing subcommand records nothing, and makes no PIN key', async () => {
  const db = tempFolder();
  const { run, done } = await started(db);
  const file = join(tempFolder(), 'usage.jsonl');
  writeFileSync(
    file,
    jsonLines(['a', 'nobody'].map((account) => command('rate-usage', '2006-07-02', { account, service: 'sms' }))),
  );
  await run('usage nobody --service sms --at 2006-07-02');
  const [{ key }] = (await done('keys create --role auditor --json')).json();
  const log = async () => (await done('export events')).stdout;
  const before = await log();
  for (const [line, status] of [
    ['suspend a', 0],
    ['usage other --service sms', 1],
    [`apply ${file}`, 1],
    ['top-up a 111122223333', 1],
    ['pins issue --distributor dp-1 --amount 200', 0],
    ['reverse a cdr-1 --reason test', 0],
    ['close-period --at 2006-10-01', 0],
    ['issue-invoice dp-1 --month 2006-07', 0],
    ['keys create --role operator', 0],
    [`keys revoke ${key}`, 0],
    ['suspense retry', 1],
    ['suspense dismiss --account nobody --reason test', 0],
  ] as const) {
    const result = await run(`${line} --dry-run`);
    expect([line, result.status, result.stdout]).toEqual([
      line,
      status,
      expect.stringContaining('nothing was recorded'),
    ]);
    expect(result.stdout).not.toMatch(/alk_|\b\d{16}\b/);
  }
  expect(await log()).toBe(before);
  expect(existsSync(join(db, 'pin.key'))).toBe(false);
});

test('a dry run shows the figures that the real one then gives', async () => {
  const { done } = await started();
  const line = 'close-period --at 2006-10-01';
  const { stdout } = await done(`${line} --dry-run`);
  expect(stdout).toMatch(/a +balance +198\.95 +0\.00/);
  expect(stdout).toMatch(/dp-1 +2006-09 +a +shortfall +0\.00 +198\.95 +198\.95 +USD/);
  const [[before], [{ status, dryRun, preview }]] = [
    (await done('show a --json')).json(),
    (await done(`${line} --dry-run --json`)).json(),
  ];
  const [after] = (await done(line, 'show a --json')).json();
  expect([status, dryRun, preview.accounts]).toEqual(['accepted', true, [{ account: 'a', before, after }]]);
});

test('reverse takes any id, and is a duplicate when it is repeated with its own', async () => {
  const { run, done } = await started();
  const answer = async (line: string) =>
    (await run(`${line} --reason slip --json`)).json().map(({ status, code }) => code ?? status)[0];
  await done('suspend a --at 2006-07-02 --id stop', 'resume a --at 2006-07-03 --id go');
  expect(await answer('reverse-usage a cdr-1 --id r-1')).toBe('accepted');
  expect(await answer('reverse a cdr-1 --id r-1')).toBe('duplicate');
  expect(await answer('reverse a cdr-1')).toBe('already-reversed');
  expect(await answer('reverse a nothing')).toBe('unknown-usage');
  expect(await answer('reverse a stop --id r-1')).toBe('id-conflict');
  expect(await run('reverse a stop --reason slip')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/has-dependents.*go/),
  });
  expect((await done('reverse a stop --reason slip --cascade --id r-2')).stdout).toContain('also reverses go');
  expect(await answer('reverse a stop --cascade --id r-2')).toBe('duplicate');
  await done('reverse a opening --reason slip --cascade');
  expect((await run('show a')).status).toBe(1);
  expect((await done('history a')).stdout).toContain('command-reversed');
});

test('every command of the page on corrections runs, in order, and leaves a ledger that verifies', async () => {
  const folder = tempFolder();
  const { done } = commandLineOn(join(folder, 'db'));
  const page = readFileSync(join(__dirname, '../../../docs/corrections.md'), 'utf8');
  const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
  write(
    'pins.jsonl',
    jsonLines([
      command('register-pins', '2026-01-01', {
        distributor: 'dp-1',
        amount: 200,
        currency: 'USD',
        pins: ['4821907733105562'],
      }),
    ]),
  );
  write('july.csv', 'id,account,at,service,destination,seconds\nj-1,rig,2026-07-20 10:00:00,voice,fixed,60\n');
  write('july-reissued.csv', 'id,account,at,service,destination,seconds\nj-1,rig,2026-07-20 10:00:00,voice,fixed,30\n');
  const open = (account: string, plan: string) => `open ${account} --plan ${plan} --distributor dp-1 --at 2026-01-01`;
  await done(
    ...['dp-1', 'dp-2'].map((name) => `add-distributor ${name} ${name} --at 2026-01-01`),
    `apply ${join(folder, 'pins.jsonl')}`,
    open('camp', 'bgan-units'),
    'load-voucher camp bgan-5000 --payment-ref bank-17 --at 2026-06-01 --id load-1',
    `${open('rig', 'bgan-6m')} --id open-1`,
    'activate rig --at 2026-06-01',
    'usage rig --service voice --destination fixed --seconds 600 --at 2026-07-01 --id c1',
    ...['c7', 'c8', 'c9'].map((id) => `usage rig --service sms --at 2026-07-02 --id ${id}`),
    'deactivate rig --at 2026-07-10 --id off-1',
    ...['yacht', 'ketch'].flatMap((name) => [
      open(name, 'bgan-prepay-4m'),
      `activate ${name} --initial-balance 200 --at 2026-02-01`,
    ]),
    'top-up ketch 4821907733105562 --at 2026-06-20 --id top-1',
    'attach-sim yacht 8988211000000123456 --at 2026-07-01',
    'usage --sim 8988211000000123456 --service sms --at 2026-07-10 --id moved',
  );

  const lines = [...page.matchAll(/^airledger (.*)$/gm)].map(([, line]) =>
    line.replace(/\S+\.csv/, (name) => join(folder, name)),
  );
  expect(lines.length).toBeGreaterThan(15);
  await done(`import ${join(folder, 'july.csv')} --time-zone UTC`);
  const [{ import: id }] = (await done('imports --json')).json();
  await done(...lines.map((line) => line.replace('IMPORT', id)));

  const shown = async (account: string) => (await done(`show ${account} --json`)).json()[0];
  expect(await shown('camp')).toMatchObject({ balance: '50.00', distributor: 'dp-2' });
  expect(await shown('rig')).toMatchObject({ plan: 'bgan-3m', status: 'active' });
  expect(await shown('ketch')).toMatchObject({
    status: 'lapsed',
    sims: 1,
    uncovered: expect.not.stringMatching(/^0\.00$/),
  });
  expect(await shown('yacht')).toMatchObject({ status: 'active', balance: '200.00', sims: 0 });
  expect((await done('duplicates --json')).json()).toEqual([]);
  const ledger = await Ledger.open({ db: join(folder, 'db') });
  expect((await verifyLedger(ledger).finally(() => ledger.close())).faults).toEqual([]);
});
