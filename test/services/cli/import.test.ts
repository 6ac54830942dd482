import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { airledger, jsonLines } from '../../support/cli';
import { opening, tempFolder } from '../../support/ledger';

const FLEET = 'account,plan,distributor,activated\nship,bgan-prepay-4m,dp-1,2006-07-01\n';
const USAGE = 'id,account,at,service\nm1,ship,2006-07-04 10:00,sms\nm2,shop,2006-07-04 11:00,sms\n';

async function inFolder(files: Record<string, string | Buffer>) {
  const cwd = tempFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const run = (line: string, input?: string | Buffer) => airledger([...line.split(' '), '--db', 'db'], { cwd, input });
  await run('apply -', jsonLines(opening({})));
  return { cwd, run };
}

test('a dry run of a fleet and its usage shows the cost, and leaves nothing behind', async () => {
  const { cwd, run } = await inFolder({ 'fleet.csv': FLEET, 'july.csv': USAGE });
  const { status, stdout } = await run('import fleet.csv july.csv --time-zone UTC --dry-run');
  expect(status).toBe(1);
  expect(stdout).toMatch('UTF-8, separated by commas, header on row 1');
  expect(stdout).toMatch('july.csv row 3: refused (unknown-account)');
  expect(stdout).toMatch('july.csv: 2 read = 1 accepted (0.38 USD) + 0 duplicate + 1 refused. This was a dry run');
  expect(readdirSync(cwd).sort()).toEqual(['db', 'fleet.csv', 'july.csv']);
  expect((await run('accounts --json')).stdout).toBe('');
});

test('prints a line for each row, and writes rejects that are never overwritten', async () => {
  const { cwd, run } = await inFolder({ 'july.csv': USAGE });
  expect((await run('import - --time-zone UTC', FLEET)).status).toBe(0);
  const first = await run('import july.csv --time-zone UTC --json');
  expect(first.json()).toMatchObject([
    { id: 'm1', status: 'accepted', cost: '0.38' },
    { id: 'm2', status: 'refused', code: 'unknown-account', message: expect.stringMatching(/^july.csv row 3: /) },
  ]);
  const rejects = join(cwd, 'july.rejects.csv');
  writeFileSync(rejects, readFileSync(rejects, 'utf8').replace('shop', 'ship'));
  expect((await run('import july.csv --time-zone UTC')).stderr).toMatch('july.rejects-2.csv');
  expect((await run('import july.rejects.csv --json')).json()).toMatchObject([{ id: 'm2', status: 'accepted' }]);
});

test('a row with an unreadable cell leaves suspense once it is mended', async () => {
  const { cwd, run } = await inFolder({
    'july.csv': 'id,account,at,service,messages\nm1,ship,2006-07-04T10:15Z,sms,two\n',
  });
  await run('import - --time-zone UTC', FLEET);
  await run('import july.csv');
  expect((await run('suspense --json')).json()).toMatchObject([{ id: 'm1', account: 'ship', status: 'open' }]);
  const rejects = join(cwd, 'july.rejects.csv');
  writeFileSync(rejects, readFileSync(rejects, 'utf8').replace(',two', ',2'));
  expect((await run('import july.rejects.csv --json')).json()).toMatchObject([{ id: 'm1', status: 'accepted' }]);
  expect((await run('suspense --all --json')).json()).toMatchObject([{ id: 'm1', status: 'cleared' }]);
});

test('a file that cannot be read exits with 2, and says why', async () => {
  const { run } = await inFolder({ 'july.csv': USAGE });
  expect(await run('import july.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching('row 2.*--time-zone'),
  });
  expect(await run('import july.csv --rejects ./july.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching('being imported'),
  });
});

test('a dry run proposes a profile for an unknown layout, which once saved reads the next file', async () => {
  const july = 'Ref,Vessel,When,Texts sent (SMS)\nr1,ship,2006-07-04 10:00:01,2\n';
  const { cwd, run } = await inFolder({
    'july.csv': july,
    'august.csv': july.replace('r1', 'r2').replace('-07-', '-08-'),
  });
  await run('import - --time-zone UTC', FLEET);
  const proposed = await run('import july.csv --time-zone UTC --dry-run');
  expect(proposed).toMatchObject({ status: 2, stdout: expect.stringMatching('1 accepted \\(0.76 USD\\).*dry run') });
  expect(readFileSync(join(cwd, 'july.profile.yaml'), 'utf8')).toMatch('account: Vessel');
  expect((await run('imports save-profile north july.profile.yaml')).status).toBe(0);
  const next = await run('import august.csv --json');
  expect(next.json()).toMatchObject([{ id: 'r2', cost: '0.76' }]);
  expect(next.stderr).toMatch('Recognised as the saved profile "north"');
});

test('an import is listed, and undone after a preview', async () => {
  const { run } = await inFolder({ 'july.csv': USAGE.replace('shop', 'ship') });
  await run('import - --time-zone UTC', FLEET);
  await run('import july.csv --time-zone Asia/Tokyo');
  const [, { import: id, file }] = (await run('imports --json')).json();
  expect(file).toBe('july.csv');
  expect((await run(`imports reverse ${id} --dry-run`)).stdout).toMatch(/154\.24.*155\.00/);
  expect((await run(`imports reverse ${id} --json`)).json()).toMatchObject([{ reversed: { 'rate-usage': 2 } }]);
  expect((await run('import july.csv --time-zone UTC')).stdout).toMatch('2 accepted');
});

test('`plans publish` reads UTF-16, and `apply` an array in it', async () => {
  const utf16 = (text: string) => iconv.encode(text.replaceAll('\n', '\r\n'), 'utf16le', { addBOM: true });
  const plan = readFileSync('domain/plans/bgan-prepay-4m.yaml', 'utf8').replace('plan: bgan-prepay-4m', 'plan: own');
  const { run } = await inFolder({ 'own.yaml': utf16(plan) });
  expect((await run('plans publish own.yaml')).status).toBe(0);
  const commands = opening({ Нева: 'own', Ока: 'own' }).slice(1);
  expect((await run('apply -', utf16(JSON.stringify(commands, null, 2)))).stdout).toMatch('2 accepted');
});
