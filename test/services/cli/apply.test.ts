import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { CLI, airledger, jsonLines } from '../../support/cli';
import { command, opening, tempFolder } from '../../support/ledger';

const setUp = (names: string[]) => [
  ...opening(Object.fromEntries(names.map((name) => [name, 'bgan-prepay-4m']))),
  ...names.map((account) => command('activate', '2006-06-01', { account, initialBalance: '100000' })),
];

/** Messages at 0.38 each, a second apart, in turn over the accounts. */
const messages = (names: string[], count: number) =>
  Array.from({ length: count }, (_, index) => ({
    id: `u${index}`,
    type: 'rate-usage',
    account: names[index % names.length],
    at: new Date(Date.UTC(2006, 6, 1, 0, 0, index)).toISOString(),
    service: 'sms',
  }));

function fileOf(content: string | Buffer) {
  const file = join(tempFolder(), 'commands.jsonl');
  writeFileSync(file, content);
  return file;
}

test('each bad line is refused with its number and cause, and the others go through', async () => {
  const line = (fields: string, at = '2006-07-01T00:00:00Z') =>
    `{"id":"x","type":"rate-usage","account":"a","at":"${at}","service":"data",${fields}}`;
  const bad: [string, RegExp][] = [
    ['{"id":"p","type":"top-up","pin":"1234567890123456"', /not JSON/],
    ['[1]', /must be a JSON object/],
    [line('"bytes":1,"byts":2'), /rate-usage has no field "byts"/],
    [line('"part":2'), /"bytes" is missing/],
    [line('"bytes":"many"'), /"bytes" must be a number, not "many"/],
    [line('"bytes":1,"seconds":2'), /data usage has no field "seconds"/],
    [line('"bytes":1', '2006-02-30T00:00:00Z'), /"at" .* a day that does not exist/],
    [line('"bytes":1', '2006-07-01T00:00:00'), /"at" .* has no offset/],
    [line('"bytes":-1'), /"bytes" must not be negative/],
    [line('"bytes":1.5'), /"bytes" must be a whole number/],
    [line('"bytes":9007199254740993'), /"bytes" is a number that cannot be read exactly/],
    [line('"bytes":1.00000000000000001'), /"bytes" is a number that cannot be read exactly/],
    [line('"bytes":1,"bytes":2'), /"bytes" is given twice/],
    [line(`"bytes":${'['.repeat(100_000)}${']'.repeat(100_000)}`), /nested more than 8 deep/],
    [line(`"session":"${'x'.repeat(3_000_000)}"`), /over 1 MB/],
  ];
  const lines = [
    ...setUp(['a']).map((each) => JSON.stringify(each)),
    '',
    ...bad.map(([text]) => text),
    line('"bytes":1').replace('"x"', '"good"'),
  ];
  const db = tempFolder();
  const run = await airledger(['apply', fileOf(`\uFEFF${lines.join('\r\n')}`), '--db', db, '--json']);

  expect(run.status).toBe(1);
  const results = run.json();
  expect([...results.slice(0, 3), results.at(-1)].map(({ status }) => status)).toEqual(Array(4).fill('accepted'));
  expect(results.slice(3, -1)).toMatchObject(
    bad.map(([, cause], index) => ({
      code: 'invalid-command',
      line: index + 5,
      message: expect.stringMatching(new RegExp(`line ${index + 5}: .*${cause.source}`)),
    })),
  );
  const suspense = await airledger(['suspense', '--db', db, '--json']);
  expect(suspense.json()).toHaveLength(bad.length);
  expect(run.stdout + run.stderr + suspense.stdout).not.toContain('1234567890123456');
});

test('killed mid-file, it has recorded every result that it printed, and a second run counts nothing twice', async () => {
  const [db, names, count] = [tempFolder(), [...'abcde'], 60_000];
  const file = fileOf(jsonLines([...setUp(names), ...messages(names, count)]));
  const child = spawn(process.execPath, [CLI, 'apply', file, '--db', db, '--json']);
  let printed = '';
  child.stdout.on('data', (chunk) => (printed += chunk).includes('"u15000"') && child.kill('SIGKILL'));
  expect((await once(child, 'close'))[1]).toBe('SIGKILL');

  const ids = printed
    .split('\n')
    .slice(0, -1)
    .map((text) => JSON.parse(text).id);
  const log = new Database(join(db, 'ledger.db'));
  const recorded = new Set(log.prepare(`SELECT data ->> '$.command.id' FROM events`).pluck().all());
  log.close();
  expect(ids.filter((id) => !recorded.has(id))).toEqual([]);
  expect(recorded.size).toBeLessThan(count);

  const again = (await airledger(['apply', file, '--db', db, '--json'])).json();
  expect(again.filter(({ id, status }) => status !== (recorded.has(id) ? 'duplicate' : 'accepted'))).toEqual([]);
  expect((await airledger(['accounts', '--db', db, '--json'])).json().map(({ balance }) => balance)).toEqual(
    Array(5).fill('95440.00'),
  );
});

test('two processes that apply the same records to one new folder accept each once', async () => {
  const [db, names] = [tempFolder(), [...'abcde']];
  const [start, records] = [setUp(names), messages(names, 25_000)];
  const files = [records, records.toReversed()].map((usage) => fileOf(jsonLines([...start, ...usage])));
  const runs = await Promise.all(files.map((file) => airledger(['apply', file, '--db', db, '--json'])));
  expect(runs.map(({ status, stderr }) => [status, stderr])).toEqual([
    [0, ''],
    [0, ''],
  ]);
  const accepted = runs.flatMap((run) => run.json()).filter(({ status }) => status === 'accepted');
  expect(accepted).toHaveLength(start.length + records.length);
  expect((await airledger(['accounts', '--db', db, '--json'])).json().map(({ balance }) => balance)).toEqual(
    Array(5).fill('98100.00'),
  );
});

test('it answers a pipe that stays open', async () => {
  const child = spawn(process.execPath, [CLI, 'apply', '-', '--db', tempFolder(), '--json']);
  child.stdin.write(jsonLines(opening({})));
  expect(JSON.parse((await once(child.stdout, 'data'))[0])).toMatchObject({ status: 'accepted' });
  child.stdin.end();
  expect((await once(child, 'close'))[0]).toBe(0);
});

test('a file that is not there stops it before anything is applied', async () => {
  const db = tempFolder();
  const run = await airledger(['apply', fileOf(jsonLines(opening({}))), 'missing.jsonl', '--db', db]);
  expect([run.status, run.stderr]).toEqual([2, 'airledger: missing.jsonl cannot be read: there is no such file\n']);
  expect((await airledger(['distributors', '--db', db, '--json'])).stdout).toBe('');
});
