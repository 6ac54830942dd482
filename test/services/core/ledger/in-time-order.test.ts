/** A file out of order gives the answers and figures that it gives when applied as it comes, without the corrections. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { asTheyCome, inTimeOrder } from '../../../../services/core/ledger/in-time-order';
import { historyOf } from '../../../../services/core/reports/history';
import { Random } from '../../../simulator/random';
import { all, command, opening, tempFolder, testLedger } from '../../../support/ledger';
import { commandLineOn } from '../../cli/in-process';
import { csv, importing } from '../../import/importing';

const timeOf = (index: number) => new Date(Date.UTC(2006, 6, 2) + index * 600_000).toISOString();
const sms = (index: number, fields: object = {}): any => ({
  id: `m${index}`,
  type: 'rate-usage',
  account: 'a',
  at: timeOf(index),
  service: 'sms',
  ...fields,
});
const messages = (count: number) => Array.from({ length: count }, (_, index) => sms(index));
/** The balance runs out after 526 messages, so their order decides which are paid. */
const START = [
  ...opening({ a: 'bgan-prepay-12m' }),
  command('activate', '2006-07-01', { account: 'a', initialBalance: '200' }),
];

function shuffled<T>(items: T[]) {
  const random = new Random('1');
  return items
    .map((item) => ({ item, key: random.below(1e9) }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
}

async function* batchesOf(inputs: any[]) {
  for (let start = 0; start < inputs.length; start += 300) yield inputs.slice(start, start + 300);
}

async function applied(order: typeof inTimeOrder, inputs: any[]) {
  const books = await testLedger();
  await books.given(START);
  const sent: any[] = [];
  const apply = (batch: any[]) => (sent.push(...batch), books.send(batch));
  const answered = (await all(order(batchesOf(inputs), { submissionOf: (input) => ({ input }), apply }))).flat();
  expect(answered.map(([input]) => input)).toEqual(inputs);
  return {
    sent,
    corrections: (await books.history('a')).filter(({ correction }) => correction).length,
    outcome: {
      answers: answered.map(([, { id, status, code, cost }]) => ({ id, status, code, cost })),
      accounts: await books.accounts(),
      charges: await books.charges(),
    },
  };
}

test.each([
  ['newest first', messages(1200).reverse()],
  ['shuffled', shuffled(messages(1200))],
])('usage that is %s needs no correction', async (_order, inputs) => {
  const [sorted, plain] = [await applied(inTimeOrder, inputs), await applied(asTheyCome, inputs)];
  expect(sorted.outcome).toEqual(plain.outcome);
  expect(sorted.sent).toEqual(messages(1200));
  expect(sorted.corrections).toBe(0);
  expect(plain.corrections).toBeGreaterThan(100);
});

test('repeated ids, amendments, sessions, bad records and other commands mean what they did', async () => {
  const call = { service: 'voice', destination: 'fixed', seconds: 7, session: 'call' };
  const inputs = messages(1200).reverse();
  inputs.splice(900, 0, command('reverse-usage', timeOf(1300), { account: 'a', usage: 'm3', reason: 'not there yet' }));
  inputs.splice(800, 0, command('reverse-usage', timeOf(1300), { account: 'a', usage: 'm1100', reason: 'wrong' }));
  inputs.splice(500, 0, sms(1, { id: 'm1190', messages: 9 }), sms(2, { id: 'm1191', amendment: 1 }), sms(1192));
  inputs.splice(400, 0, sms(9, { ...call, id: 'p2', part: 2 }), sms(8, { ...call, id: 'p1', part: 1 }));
  inputs.splice(350, 0, sms(5, { id: 'when', at: 'yesterday' }), sms(6, { id: 'whose', account: 'nobody' }));
  const [sorted, plain] = [await applied(inTimeOrder, inputs), await applied(asTheyCome, inputs)];
  expect(sorted.outcome).toEqual(plain.outcome);
  expect(sorted.sent).not.toEqual(inputs);
  expect(sorted.outcome.answers.flatMap(({ code }) => code ?? [])).toEqual([
    'invalid-command',
    'unknown-account',
    'id-conflict',
    'unknown-usage',
  ]);
});

test('a feed with a few late records is sent as it comes', async () => {
  const inputs = messages(900).map((input, index) =>
    index % 20 === 19 ? { ...input, at: timeOf(index - 15) } : input,
  );
  expect((await applied(inTimeOrder, inputs)).sent).toEqual(inputs);
});

test('`apply` reports a file that is newest first in its own order, by its own lines', async () => {
  const books = await testLedger();
  await books.given(START);
  const lines = messages(2000)
    .reverse()
    .map((input) => JSON.stringify(input));
  lines[1500] = '{"id":';
  const file = join(tempFolder(), 'usage.jsonl');
  writeFileSync(file, lines.join('\n'));
  const results = (await commandLineOn(books.db).run(`apply "${file}" --json`)).json();
  expect(results.map(({ id }: any) => id)).toEqual(
    lines.map((_, index) => (index === 1500 ? null : `m${1999 - index}`)),
  );
  expect(results[1500]).toMatchObject({ status: 'refused', line: 1501 });
  expect((await books.history('a')).filter(({ correction }) => correction)).toEqual([]);
});

test('`import` gives rows the same ids and figures in any order, and reports them in the order of the file', async () => {
  const rows = Array.from({ length: 1500 }, (_, index) => ['acme-1', timeOf(index), 'sms', index === 700 ? 'x' : 20]);
  const imported = async (ordered: typeof rows) => {
    const { run, account, ledger, verifies } = await importing();
    const text = csv([['account', 'at', 'service', 'messages'], ...ordered]);
    const { results, summary, rejects } = await run(text);
    expect(results.map(({ row }) => row)).toEqual(ordered.map((_, index) => index + 2));
    expect(rejects).toContain(`,${ordered.indexOf(rows[700]!) + 2},`);
    expect((await run(text)).summary.duplicate.rows).toBe(1499);
    await verifies();
    const events = await all(historyOf(ledger, 'acme-1'));
    return [summary.accepted, await account('acme-1'), events.map(({ type, command }) => [type, command?.id])];
  };
  const inOrder = await imported(rows);
  expect(await imported([...rows].reverse())).toEqual(inOrder);
  expect(await imported(shuffled(rows))).toEqual(inOrder);
});
