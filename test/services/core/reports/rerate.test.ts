import { readShippedPlan } from '../../../../infra/shipped-plans';
import { type AccountChange, previewPublication } from '../../../../services/core/reports/reprice/rerate-preview';
import { verifyLedger } from '../../../../services/core/audit/verify';
import { publishPlan } from '../../../../services/core/ledger/plans';
import { crashingLedger } from '../../../support/faulty-store';
import { type TestLedger, all, tempFolder, testLedger } from '../../../support/ledger';
import { brief, call, distributor, invoices, issue, prepaid, records } from '../invoices/support';

const history = () => [
  distributor(),
  ...['a', 'b', 'quiet'].flatMap((account) => prepaid(account)),
  call('before', '2006-07-04', 10),
  call('july', '2006-07-20', 10),
  call('august', '2006-08-02', 20),
  call('b1', '2006-07-21', 100, 'b'),
  call('q1', '2006-07-21', 0, 'quiet'),
  issue('2006-07'),
];

/** Calls to fixed lines at another price than 1.05, from 15 July. */
async function priced(rate: string) {
  const terms = structuredClone(await readShippedPlan('bgan-prepay-12m'));
  terms.rating.voice!.rates.fixed = rate;
  return { terms, from: Date.parse('2006-07-15'), rerate: true, by: 'tariffs' };
}

const publish = async ({ ledger }: TestLedger, rate: string) => {
  const publication = await priced(rate);
  return ledger.exclusively((writer) => publishPlan(writer, publication));
};

const CORRECTED = ['a usage 2006-08 20.00', 'a usage 2006-07 rerate -0.50', 'b usage 2006-07 rerate -5.00'];

test('a dry run shows what the rerate then does, and the next invoice has it', async () => {
  const books = await testLedger();
  await books.given(history());
  const [position, july] = [await books.ledger.log.lastPosition(), await invoices(books, '2006-07')];
  let changes: AccountChange[] = [];
  await previewPublication(
    books.ledger,
    await priced('1'),
    async (_published, each) => void (changes = await all(each)),
  );
  expect(changes).toMatchObject([
    {
      account: 'a',
      corrections: 2,
      balance: '1.50',
      charged: '-1.50',
      alreadyInvoiced: '-0.50',
      months: { '2006-08': '-1.00' },
    },
    { account: 'b', corrections: 1, balance: '5.00', charged: '-5.00', alreadyInvoiced: '-5.00' },
  ]);
  const refusal = await previewPublication(books.ledger, { ...(await priced('1')), rerate: false }, jest.fn());
  expect(refusal?.code).toBe('backdated');
  expect(await books.ledger.log.lastPosition()).toBe(position);
  expect(await books.show('a')).toMatchObject({ balance: '958.00' });

  expect(await publish(books, '1')).toMatchObject({ version: 2 });
  expect(await books.show('a')).toMatchObject({ balance: '959.50' });
  await books.given(issue('2006-08'));
  const [august] = await invoices(books, '2006-08');
  expect(brief(august)).toEqual(CORRECTED);
  expect(await records(books, august, 2)).toEqual(['july -0.50']);
  expect(await invoices(books, '2006-07')).toEqual(july);
});

test('a rerate that is taken back leaves nothing to correct', async () => {
  const books = await testLedger();
  await books.given(history());
  for (const rate of ['1', '1.05']) await publish(books, rate);
  await books.given(issue('2006-08'));
  expect((await invoices(books, '2006-08')).map(brief)).toEqual([['a usage 2006-08 21.00']]);
  expect((await verifyLedger(books.ledger)).faults).toEqual([]);
});

test.each(['recovery', 'issue-invoice'])('a rerate that was cut short is finished by %s', async (who) => {
  const db = tempFolder();
  const crashing = await crashingLedger(db);
  await crashing.given(history());
  crashing.crashBefore(({ stream }) => stream === 'account-b');
  await expect(publish(crashing, '1')).rejects.toThrow('crash');
  expect(await crashing.charges()).toMatchObject({ 'a usage 2006-07': '20.50', 'b usage 2006-07': '105.00' });

  const next = who === 'recovery' ? await testLedger({ db }) : crashing;
  if (who !== 'recovery') await next.given(issue('2006-08'));
  expect((await invoices(next, '2006-08')).map(brief)).toEqual([CORRECTED]);
});
