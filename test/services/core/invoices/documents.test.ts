import { execFileSync } from 'node:child_process';
import { parse } from 'csv-parse/sync';
import { safeCell } from '../../../../infra/documents/csv';
import { invoicesCsv } from '../../../../services/core/reports/invoices/csv';
import { type PdfOptions, invoicesPdf } from '../../../../services/core/reports/invoices/pdf';
import { type TestLedger, all, testLedger } from '../../../support/ledger';
import { hasTool } from '../../../support/tools';
import { call, distributor, everyFamily, invoices, issue, prepaid, rate, reverse } from './support';

test.each([
  ['=1+1', "'=1+1"],
  ['+79540000001', "'+79540000001"],
  ['-2+3', "'-2+3"],
  ['@SUM(A1)', "'@SUM(A1)"],
  [' =1', "' =1"],
  ['＝1', "'＝1"],
  ['a;=1', "a;'=1"],
  ['sim-1; plain', 'sim-1; plain'],
])('the cell %s is written as %s', (text, cell) => expect(safeCell(text)).toBe(cell));

test("CSV keeps users' text as text, and negative amounts as numbers", async () => {
  const books = await testLedger();
  await books.given(distributor({ name: '=ООО "Спутник", Ltd' }), prepaid('-1'), call('@u', '2006-07-04', 10, '-1'));
  await books.given(issue('2006-07'), reverse('@u', '2006-08-02', '-1'), issue('2006-08'));
  const text = (await all(invoicesCsv(books.ledger, await invoices(books, '2006-08'), { detail: true }))).join('');
  const rows: any[] = parse(text, { columns: true, bom: true });
  expect(rows.map(({ row, account, id, cause, amount }) => [row, account, id, cause, amount])).toEqual([
    ['line', "'-1", '', 'reversal', '-10.50'],
    ['record', "'-1", "'@u", 'reversal', '-10.50'],
    ...Object.entries({ net: '-10.50', tax: '0.00', total: '-10.50', settled: '0.00', due: '-10.50' }).map(
      ([row, amount]) => [row, '', '', '', amount],
    ),
  ]);
  expect(rows[0]).toMatchObject({ number: '2', name: `'=ООО "Спутник", Ltd` });
});

(hasTool('pdftotext') ? describe : describe.skip)('a PDF', () => {
  const bytesOf = async (books: TestLedger, month: string, options?: PdfOptions) =>
    Buffer.concat(await all(invoicesPdf(books.ledger, await invoices(books, month), options)));
  const pagesOf = (input: Buffer) =>
    execFileSync('pdftotext', ['-layout', '-', '-'], { input }).toString().replace(/ +/g, ' ').split('\f').slice(0, -1);

  test('has a page for each invoice, prints Cyrillic and Japanese, and never changes', async () => {
    const books = await testLedger();
    await books.given(everyFamily({ name: 'ООО «Ёж» 株式会社髙橋' }), rate(), issue('2006-07'));
    const options = { issuer: 'Orbit Airtime\n1 Harbour Road' };
    const bytes = await bytesOf(books, '2006-07', options);
    const pages = pagesOf(bytes);
    expect(pages).toHaveLength(4);
    // A character that the font lacks would not be read back.
    for (const text of ['Invoice 4', 'ООО «Ёж» 株式会社髙橋', '1 Harbour Road', 'at 26.4465 2,001.47 RUB'])
      expect(pages[3]).toContain(text);
    await books.given(call('late', '2006-07-09', 1));
    expect((await bytesOf(books, '2006-07', options)).equals(bytes)).toBe(true);
  });

  test('runs over pages with its heading repeated, and loses no record', async () => {
    const books = await testLedger();
    const ids = Array.from({ length: 250 }, (_, index) => `cdr-${1000 + index}`);
    await books.given(
      distributor(),
      prepaid('a'),
      ids.map((id) => call(id, '2006-07-04', 1)),
      issue('2006-07'),
    );
    const pages = pagesOf(await bytesOf(books, '2006-07', { detail: true }));
    expect(pages.length).toBeGreaterThan(4);
    pages.forEach((page, index) => expect(page).toMatch(new RegExp(`Time, UTC[^]*Page ${index + 1}\\s*$`)));
    expect(pages.join('').match(/cdr-\d+/g)).toEqual(ids);

    await books.given(reverse(ids[0], '2006-08-01'), issue('2006-08'));
    expect(pagesOf(await bytesOf(books, '2006-08'))[0]).toMatch(
      /Credit note 2[^]*-1.05\s+Correction to 2006-07, invoice 1: reversal/,
    );
  });
});
