import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { sha256 } from '../../../../domain/hash';
import { airledger } from '../../../support/cli';
import { tempFolder } from '../../../support/ledger';
import { keptHistory } from './kept';
import { eventsIn, inLog } from './tampering';

const copy = keptHistory();

test('seal, export, verify offline, restore and verify again', async () => {
  const [db, folder] = [copy(), tempFolder()];
  const [file, restored] = [join(folder, 'backup.jsonl'), join(folder, 'restored')];
  const seal = (await airledger(['seal', '--db', db])).stdout.trim();
  expect(await airledger(['export', 'events', '--db', db, '--out', file])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/PIN key/),
  });
  const text = readFileSync(file, 'utf8');
  const hashes = text
    .split('\n')
    .slice(1, -2)
    .map((line) => `${line.slice(9, 73)}\n`);
  expect(seal).toBe(`al1-${hashes.length}-${sha256(hashes.join(''), 'hex').slice(0, 40)}`);

  const offline = await airledger(['verify', '--file', '-', '--seal', seal, '--json'], { input: text, cwd: folder });
  expect([offline.status, offline.json()[0].ok, existsSync(join(folder, 'ledger-data'))]).toEqual([0, true, false]);
  writeFileSync(`${file}.gz`, gzipSync(text));
  expect((await airledger(['restore', `${file}.gz`, '--db', restored])).status).toBe(0);
  expect(await airledger(['verify', '--db', restored, '--seal', seal])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Seal: ${seal}`),
  });
  expect(await airledger(['restore', file, '--db', restored])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/not empty/),
  });
});

test('on a tampered store verify names the event and exits 1, and an export leaves the last backup alone', async () => {
  const [db, file] = [copy(), join(tempFolder(), 'backup.jsonl')];
  inLog(db, (log) => log.exec(`DELETE FROM events WHERE stream = 'account-ship' AND revision = 3`));
  const events = eventsIn(db);
  expect(await airledger(['verify', '--db', db])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('event 3 of stream "account-ship" is missing'),
  });
  writeFileSync(file, 'yesterday');
  expect((await airledger(['export', 'events', '--db', db, '--out', file])).status).toBe(1);
  expect([readFileSync(file, 'utf8'), existsSync(`${file}.partial`)]).toEqual(['yesterday', false]);
  expect(eventsIn(db)).toEqual(events);
});

test.each([
  [['explain', 'ship', '--write-off', '2006-06-01'], 0, /shortfall of 187.79 USD[^]*Corrected after reversal undo/],
  [['explain', 'ship', '--month', '2006-06', '--kind', 'usage'], 0, /correction to 2006-02, invoice 3: reversal/],
  [['explain', '--invoice', '1', '--line', '1'], 0, /^Invoice 1 for 2006-02 to dp-1, line 1/],
  [['explain', 'ship', 'none'], 1, /has no record or command "none"/],
  [['explain', 'ship', '--write-off', '2006-05-31'], 1, /no write-off at that time, but has on 2006-06-01\b/],
  [['explain', '--invoice', '99', '--line', '1'], 1, /there is no invoice 99\n/],
  [['explain', '--invoice', '1', '--line', '99'], 1, /there is no line 99: the lines are 1 to \d/],
  [['explain', 'ship'], 2, /give an account with one of/],
  [['charges', '--known-at', '2006-01-01'], 0, /^No charges/],
  [['verify', '--seal', 'abc'], 2, /"abc" is not a seal/],
])('%j exits %i', async (args, status, text) => {
  const run = await airledger([...args, '--db', copy()]);
  expect(run.stdout + run.stderr).toMatch(text);
  expect(run.status).toBe(status);
});

test("verify's report fits a terminal of 80 columns", async () => {
  const { stdout } = await airledger(['verify', '--db', copy()]);
  expect(stdout).toMatch(/^read-models +passed/m);
  expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
});

test.each(['verify', 'rebuild'])('a mistyped folder does not %s', async (subcommand) => {
  const db = join(tempFolder(), 'typo');
  expect(await airledger([subcommand, '--db', db])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no ledger in/),
  });
  expect(existsSync(db)).toBe(false);
});
