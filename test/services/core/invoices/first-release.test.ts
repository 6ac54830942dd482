/**
 * The first release wrote the log and the invoices in first-release/ from its commands. They have what it got wrong: a
 * fraction of a yen, dinars to two places, a mistyped currency, a load settled by one rouble, and a payment counted twice.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { airledger } from '../../../support/cli';
import { command, tempFolder, testLedger } from '../../../support/ledger';
import { forge, verify } from '../audit/tampering';
import { describeWithHledger, expectBooksToAgree } from './hledger';
import { expectSound, invoices, issue, owed, pay, rateOn, statuses, voiding } from './support';

const file = (name: string) => join(__dirname, 'first-release', `${name}.jsonl`);
const read = (name: string) =>
  readFileSync(file(name), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

async function restored() {
  const db = tempFolder();
  expect(await airledger(['restore', file('events'), '--db', db])).toMatchObject({ status: 0 });
  return testLedger({ db });
}

test('its invoices show the same figures and verify, unless a name or a date is forged', async () => {
  const books = await restored();
  expect(await invoices(books, '2006-07')).toMatchObject(read('invoices'));
  expect(new Set(await books.answers(read('commands')))).toEqual(new Set(['duplicate']));
  expect(await owed(books)).toEqual({ JPY: '1342.45', KRW: '3051.6', KWD: '71.850', RUB: '13230.00', UDS: '71.85' });
  await expectSound(books);
  await books.close();

  forge(
    books.db,
    (events) =>
      void Object.assign(events.find(({ type }) => type === 'invoices-numbered').invoices[0], { name: 'Another' }),
  );
  expect((await verify(books.db)).faults).toMatchObject([
    { check: 'invoices', message: expect.stringContaining('"name"') },
  ]);
});

describeWithHledger('the books of its ledger', () => {
  test('go on: its invoices are paid, corrected and voided', async () => {
    const books = await restored();
    await books.given(
      pay('2006-08-10', '13230', 'RUB', 'unpaid'),
      pay('2006-08-10', '71.85', 'UDS', 'typo'),
      voiding(1, '2006-08-11'),
      issue('2006-07', {}, '2006-08-12'),
    );
    expect(await statuses(books)).toEqual([
      'void 0',
      'overdue 3051.6',
      'overdue 71.850',
      'paid 0.00',
      'paid 0.00',
      'credit 0',
      'overdue 1342',
    ]);

    // The load takes back just what it had settled, so nothing is owed either way.
    const undo = command('reverse-command', '2006-08-20', {
      account: 'units',
      command: 'rouble',
      reason: 'never sold',
    });
    await books.given(undo, rateOn('2006-09-02', '80'), issue('2006-08', {}, '2006-09-02'));
    expect((await invoices(books, '2006-08')).at(-1)).toMatchObject({
      total: '-3969.00',
      settled: '-3969.00',
      payable: '0.00',
      corrects: [5],
    });
    await expectBooksToAgree(books, '2006-07', '2006-09');
    await expectSound(books);
  });
});
