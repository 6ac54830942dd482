import { listInvoices } from '../../../../services/core/reports/invoices/invoices';
import { crashingLedger } from '../../../support/faulty-store';
import { type TestLedger, all, tempFolder, testLedger } from '../../../support/ledger';
import { type Postgres, startPostgres } from '../../../support/postgres';
import { brief, call, distributor, everyFamily, expectSound, invoices, issue, prepaid, rate, records } from './support';

const numbersIn = async ({ ledger }: TestLedger) => (await all(listInvoices(ledger))).map(({ number }) => number);

/** Runs `work` just before the ledger's first claim of numbers. */
function beforeClaim({ ledger: { log } }: TestLedger, work: () => Promise<unknown>) {
  const append = log.append.bind(log);
  log.append = async (appends) => {
    if (appends[0]?.stream !== 'invoices-main') return append(appends);
    log.append = append;
    await work();
    return append(appends);
  };
}

describe.each([
  ['account-geo', 'accepted'],
  ['draft-', 'accepted'],
  ['invoices-main', 'accepted'],
  ['distributor-', 'duplicate'],
])('after a crash before the append to %s', (stream, answer) => {
  test.each(['recovery', 'the next caller'])('%s leaves no gap and no double', async (who) => {
    const db = tempFolder();
    const crashing = await crashingLedger(db);
    await crashing.given(everyFamily(), rate());
    const expected = (await invoices(crashing, '2006-07')).map(brief);
    const issuing = issue('2006-07');
    crashing.crashBefore((append) => append.stream.startsWith(stream));
    await expect(crashing.send(issuing)).rejects.toThrow('crash');

    const next = who === 'recovery' ? await testLedger({ db }) : crashing;
    const [[last]] = await next.ledger.log.readStreams([{ stream: 'distributor-dp-1', from: 1, limit: 1 }]);
    expect(last?.type).toBe(who === 'recovery' && answer === 'duplicate' ? 'invoices-issued' : undefined);
    expect(await next.send(issuing)).toMatchObject([{ status: answer, numbers: [1, 2, 3, 4] }]);
    expect((await invoices(next, '2006-07')).map(brief)).toEqual(expected);
    await next.given(issue('2006-08'));
    expect(await numbersIn(next)).toEqual([1, 2, 3, 4, 5, 6]);
    await expectSound(next);
  });
});

test('lines that need several appends survive a crash between two', async () => {
  const db = tempFolder();
  const crashing = await crashingLedger(db);
  const names = Array.from({ length: 3_000 }, (_, index) => `${'я'.repeat(120)}${index}`);
  await crashing.given(
    distributor(),
    names.flatMap((name) => prepaid(name)),
  );
  crashing.crashBefore(({ stream }, index) => stream.startsWith('draft-') && index === 1);
  await expect(crashing.send(issue('2006-07'))).rejects.toThrow('crash');
  expect(await numbersIn(crashing)).toEqual([]);
  await crashing.given(issue('2006-07'));
  const [invoice] = await invoices(crashing, '2006-07');
  expect([invoice.number, invoice.lines.length, invoice.total]).toEqual([1, 3_000, '135000.00']);
  expect(await invoices(crashing, '2006-08')).toEqual([]);
});

describe.each(['SQLite', 'PostgreSQL'])('two callers on %s', (store) => {
  let postgres: Postgres | undefined;
  beforeAll(async () => void (postgres = store === 'PostgreSQL' ? await startPostgres() : undefined));
  afterAll(() => postgres?.close());

  async function rivals() {
    const db = (await postgres?.createDatabase()) ?? tempFolder();
    const [one, other] = [await testLedger({ db }), await testLedger({ db })];
    await one.given(distributor(), prepaid('a'), call('u1', '2006-07-04', 10), call('u2', '2006-08-04', 1));
    await one.given(distributor({ distributor: 'dp-2' }), prepaid('b', { distributor: 'dp-2' }));
    return [one, other];
  }

  test('issue a month once', async () => {
    const [one, other] = await rivals();
    beforeClaim(one, () => other.given(issue('2006-07')));
    expect(await one.answers(issue('2006-07'))).toEqual(['already-issued']);
    const answers = await Promise.all([one, other].map((books) => books.answers(issue('2006-08'))));
    expect(answers.flat().sort()).toEqual(['accepted', 'already-issued']);
    expect(await numbersIn(one)).toEqual([1, 2]);
    await expectSound(one);
  });

  test('number different distributors in turn', async () => {
    const [one, other] = await rivals();
    beforeClaim(one, () => other.given(issue('2006-07', { distributor: 'dp-2' })));
    expect(await one.send(issue('2006-07'))).toMatchObject([{ numbers: [2] }]);
    await expectSound(one);
  });

  test('never both take a correction', async () => {
    const [one, other] = await rivals();
    await one.given(issue('2006-07'), call('late', '2006-07-05', 2), call('u3', '2006-09-04', 3));
    beforeClaim(one, () => other.given(issue('2006-08')));
    await one.given(issue('2006-09'));
    expect((await invoices(one, '2006-08')).map(brief)).toEqual([
      ['a usage 2006-08 1.05', 'a usage 2006-07 late-usage 2.10'],
    ]);
    expect((await invoices(one, '2006-09')).map(brief)).toEqual([['a usage 2006-09 3.15']]);
  });

  test('leave usage that arrives while a month is being issued for the next invoice', async () => {
    const [one, other] = await rivals();
    beforeClaim(one, () => other.given(call('meanwhile', '2006-07-05', 2)));
    await one.given(issue('2006-07'));
    const [[july], [august]] = [await invoices(one, '2006-07'), await invoices(one, '2006-08')];
    expect([await records(one, july, 2), await records(one, august, 2)]).toEqual([['u1 10.50'], ['meanwhile 2.10']]);
    expect(august.lines[1].amount).toBe('2.10');
    await expectSound(one);
  });
});
