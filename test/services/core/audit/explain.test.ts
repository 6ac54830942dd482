import { explainEntry, explainWriteOffs } from '../../../../services/core/reports/explain/explain';
import { explainInvoiceLine, explainLine } from '../../../../services/core/reports/invoices/explain-line';
import { sum } from '../../../../domain/money';
import {
  type Invoice,
  getInvoice,
  invoicesOf,
  listInvoices,
} from '../../../../services/core/reports/invoices/invoices';
import { all, testLedger } from '../../../support/ledger';
import { keptHistory } from './kept';

const copy = keptHistory();
const opened = () => testLedger({ db: copy() });
const explained = async (account: string, id: string) =>
  (await explainEntry((await opened()).ledger, account, { id }))!;

test('a record has its quantity, rate, rounding and lots, and the correction that a late record caused', async () => {
  const { rating, drawn, decisions, sentences, sentBy } = await explained('phone', 'long');
  expect(sentBy).toBe('test');
  expect(rating).toMatchObject({ quantity: 9010, step: 20, billed: 9020, rate: '60', per: 60, cost: '9020.00' });
  expect(drawn.map(({ amount, name }) => `${amount} ${name}`)).toEqual([
    '8880.00 lot 1 (iridium-150, loaded on 2006-02-01)',
    '140.00 lot 2 (iridium-150, loaded on 2006-02-01)',
  ]);
  expect(decisions.map(({ cause }) => cause)).toEqual([null, { kind: 'late-usage', commands: ['late-2'] }]);
  expect(sentences).toContain(
    'The quantity billed is 9,020 seconds: 9,010 seconds used, rounded up to a step of 20 seconds.',
  );
});

test('a rerated record names the new version, and who published it', async () => {
  const { plan, decisions, sentences } = await explained('ship', 'call-2');
  expect(plan).toEqual({ plan: 'bgan-prepay-4m', version: 2, from: '2006-03-01T00:00:00.000Z' });
  expect(decisions.at(-1)).toMatchObject({ by: 'tariffs', cause: { kind: 'rerate' } });
  expect(sentences).toContain('It costs 600 × 1.11 ÷ 60 = 11.10 USD, with nothing to round.');
});

test('a reversal stands for its record, whose changes then come to nothing', async () => {
  const { id, withdrawn, rating, decisions } = await explained('ship', 'undo');
  expect({ id, withdrawn, rating }).toEqual({ id: 'call-1', withdrawn: true, rating: null });
  expect(decisions[1].summary).toMatch(/^Reversed by command "undo" \(a test call\): balance \+/);
  expect(sum(decisions.map(({ change }) => change.balance)).isZero()).toBe(true);
});

test('a shortfall shows the minimum, what counted, and each correction in turn', async () => {
  const [shortfall] = (await explainWriteOffs((await opened()).ledger, 'ship'))!;
  expect(shortfall.sentences).toContain(
    "The period's minimum was 200.00 USD and 12.21 USD counted towards it, which leaves a shortfall of 187.79 USD.",
  );
  expect(shortfall.decisions.map(({ cause }) => cause?.kind)).toEqual(['calendar', 'late-usage', 'reversal', 'rerate']);
  expect(sum(shortfall.decisions.map(({ change }) => change.charged)).toFixed()).toBe('187.79');
});

test("a segment cut short gives each record's new share, and they add up to what the command was charged", async () => {
  const { cut, outcome } = await explained('camp', 'move');
  const extra = sum(cut!.records.map(({ now }) => now.billed)).minus(sum(cut!.records.map(({ was }) => was.billed)));
  expect(extra.toFixed()).toBe(outcome!.charges!.find(({ kind }) => kind === 'usage')!.amount);
  const [record] = cut!.records;
  expect((await explained('camp', record.id)).cut).toEqual({ ...cut, records: [record] });
});

test('every event of every account can be explained, in whole sentences and plain JSON', async () => {
  const { ledger, accounts, history } = await opened();
  for (const { account } of await accounts()) {
    for (const { revision } of await history(account)) {
      const explanation = (await explainEntry(ledger, account, { revision }))!;
      expect(explanation.decisions.map((decision) => decision.revision)).toContain(revision);
      expect(JSON.stringify(explanation)).not.toMatch(/undefined|NaN|\[object/);
      expect(JSON.parse(JSON.stringify(explanation))).toEqual(explanation);
    }
  }
  expect(await explainEntry(ledger, 'ship', { id: 'none' })).toBeUndefined();
  expect(await explainEntry(ledger, 'none', { revision: 0 })).toBeUndefined();
});

test('every invoice line is the sum of its explained records, however they are paged', async () => {
  const { ledger } = await opened();
  const invoices = await all(listInvoices(ledger));
  expect(invoices.length).toBeGreaterThan(8);
  for (const { number } of invoices) {
    for (const { line, amount } of (await getInvoice(ledger, number))!.lines) {
      const amounts: string[] = [];
      for (let from: number | null = 0; from !== null;) {
        const page: any = await explainInvoiceLine(ledger, number, line, { from, limit: 1 });
        expect(page.records).toEqual([expect.objectContaining({ explanation: expect.any(Object) })]);
        amounts.push(page.records[0].amount);
        from = page.next;
      }
      expect(sum(amounts).eq(amount)).toBe(true);
    }
  }
  expect(await explainInvoiceLine(ledger, 1, 99)).toBeUndefined();
});

test('a charge that an estimate only expects is listed, with no event behind it', async () => {
  const { ledger } = await opened();
  const estimate = ((await invoicesOf(ledger, 'dp-1', '2006-09')) as Invoice[]).find(({ lines }) =>
    lines.some(({ kind }) => kind === 'shortfall'),
  )!;
  const { records } = await explainLine(
    ledger,
    estimate,
    estimate.lines.find(({ kind }) => kind === 'shortfall')!,
  );
  expect(records).toMatchObject([{ amount: '200.00', revision: null, explanation: null }]);
});
