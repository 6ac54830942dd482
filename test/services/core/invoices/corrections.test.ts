import fc from 'fast-check';
import { sum } from '../../../../domain/money';
import { verifyLedger } from '../../../../services/core/audit/verify';
import { getInvoice, listInvoices, recordsOf } from '../../../../services/core/reports/invoices/invoices';
import { all, command, testLedger } from '../../../support/ledger';
import { brief, call, distributor, invoices, issue, open, prepaid, records, reverse } from './support';

async function invoicedJuly() {
  const books = await testLedger();
  await books.given(distributor({ taxRate: '10' }), prepaid('a'), call('u1', '2006-07-04', 10), issue('2006-07'));
  return books;
}

test('late usage and a reversal go on the next invoice, which may be a credit note', async () => {
  const books = await invoicedJuly();
  const july = await invoices(books, '2006-07');
  await books.given(call('late', '2006-07-03', 2), call('aug', '2006-08-02', 1), reverse('u1', '2006-08-03'));
  await books.given(issue('2006-08'));
  const [august] = await invoices(books, '2006-08');
  expect(brief(august)).toEqual([
    'a usage 2006-08 1.05',
    'a usage 2006-07 late-usage 2.10',
    'a usage 2006-07 reversal -10.50',
  ]);
  expect(august).toMatchObject({ number: 2, type: 'credit-note', net: '-7.35', tax: '-0.74', total: '-8.09' });
  expect([await records(books, august, 2), await records(books, august, 3)]).toEqual([['late 2.10'], ['u1 -10.50']]);

  await books.ledger.rebuild();
  expect(await invoices(books, '2006-07')).toEqual(july);
  expect(await records(books, july[0], 2)).toEqual(['u1 10.50']);
  expect(await invoices(books, '2006-09')).toEqual([]);
});

test('two corrections that cancel are both shown, on an invoice of nothing', async () => {
  const books = await invoicedJuly();
  await books.given(call('late', '2006-07-03', 2));
  await books.given(reverse('late', '2006-08-03'), issue('2006-08'));
  const [august] = await invoices(books, '2006-08');
  expect(brief(august)).toEqual(['a usage 2006-07 late-usage 2.10', 'a usage 2006-07 reversal -2.10']);
  expect(august).toMatchObject({ type: 'invoice', total: '0.00' });
});

test('a record that is reversed before its month is invoiced is on no invoice', async () => {
  const books = await testLedger();
  await books.given(distributor(), prepaid('a'), call('u1', '2006-07-04', 10));
  await books.given(reverse('u1', '2006-07-05'), issue('2006-07'), call('late', '2006-07-06', 1), issue('2006-08'));
  expect((await invoices(books, '2006-07')).map(brief)).toEqual([['a activation-fee 2006-07 45.00']]);
  const [august] = await invoices(books, '2006-08');
  expect(await records(books, august, 1)).toEqual(['late 1.05']);
});

test('late usage gives back the shortfall that it makes up, and a backdated command is named as one', async () => {
  const books = await testLedger();
  await books.given(distributor(), open('a', 'bgan-prepay-4m'), open('b', 'bgan-geo'));
  await books.given(command('activate', '2006-06-01', { account: 'a', initialBalance: '500' }), issue('2006-09'));
  await books.given(call('late', '2006-09-20', 10), command('activate', '2006-09-16', { account: 'b' }));
  expect((await invoices(books, '2006-10')).map(brief)).toEqual([
    [
      'b subscription 2006-10 35.00',
      'a shortfall 2006-09 late-usage -10.50',
      'a usage 2006-09 late-usage 10.50',
      'b activation-fee 2006-09 late-command 42.00',
      'b subscription 2006-09 late-command 17.50',
    ],
  ]);
});

test("a line's records are read from its own stretch of the stream", async () => {
  const books = await invoicedJuly();
  await books.given(Array.from({ length: 50 }, (_, index) => call(`n${index}`, '2006-09-10', 1)));
  await books.given(call('late', '2006-07-20', 2), issue('2006-08'));
  const [august] = await invoices(books, '2006-08');
  const reads = jest.spyOn(books.ledger.log, 'readStreams');
  expect(await records(books, august, 1)).toEqual(['late 2.10']);
  expect(reads.mock.calls.flat(2)).toEqual([{ stream: 'account-a', from: 53, limit: 1 }]);
});

test('whatever arrives between invoices, each charge is on exactly one', async () => {
  const account = fc.constantFrom('a', 'b');
  const month = fc.integer({ min: 6, max: 9 });
  const step = fc.oneof(
    { weight: 3, arbitrary: fc.record({ account, month, minutes: fc.integer({ min: 1, max: 150 }) }) },
    fc.record({ reverse: fc.nat() }),
    fc.record({ issue: month }),
  );
  const property = fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 25 }), async (steps) => {
    const books = await testLedger();
    await books.given(distributor(), open('a', 'bgan-prepay-4m'), open('b', 'bgan-12m'));
    await books.given(['a', 'b'].map((name) => command('activate', '2006-06-01', { account: name })));
    const sent: any[] = [];
    for (const [index, next] of steps.entries()) {
      const target = 'reverse' in next && sent[next.reverse % sent.length];
      if ('issue' in next) await books.send(issue(`2006-0${next.issue}`));
      else if (target) await books.send(reverse(target.id, '2006-09-29', target.account));
      else if ('month' in next) {
        sent.push(call(`u${index}`, `2006-0${next.month}-15`, next.minutes, next.account));
        await books.given(sent.at(-1));
      }
    }
    await books.send(['06', '07', '08', '09', '10'].map((each) => issue(`2006-${each}`)));

    const [held, seen] = [new Map<string, string[]>(), [] as string[]];
    for (const { number } of await all(listInvoices(books.ledger))) {
      const invoice = (await getInvoice(books.ledger, number))!;
      for (const line of invoice.lines) {
        const key = `${line.account} ${line.kind} ${line.month}`;
        const behind = await all(recordsOf(books.ledger, invoice, line));
        expect(sum(behind.map(({ amount }) => amount)).toFixed(2)).toBe(line.amount);
        seen.push(...behind.map(({ revision }) => `${key} ${revision}`));
        held.set(key, [...(held.get(key) ?? []), line.amount]);
      }
    }
    const totals = [...held].map(([key, amounts]) => [key, sum(amounts).toFixed(2)]);
    expect(Object.fromEntries(totals.filter(([, amount]) => amount !== '0.00'))).toEqual(await books.charges());
    expect(new Set(seen).size).toBe(seen.length);
    expect((await verifyLedger(books.ledger)).faults).toEqual([]);
    await books.close();
  });
  await fc.assert(property, { seed: 5, numRuns: 12 });
});
