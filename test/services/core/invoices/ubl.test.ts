import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Refusal } from '../../../../domain/refusal';
import { getInvoice, listInvoices } from '../../../../services/core/reports/invoices/invoices';
import { invoiceUbl } from '../../../../services/core/reports/invoices/ubl';
import { type TestLedger, all, command, tempFolder, testLedger } from '../../../support/ledger';
import { hasTool } from '../../../support/tools';
import {
  ADDRESSED,
  amend,
  call,
  distributor,
  everyFamily,
  invoices,
  issue,
  load,
  ownPlan,
  open,
  prepaid,
  rate,
  rateOn,
  reverse,
  seller,
  voiding,
} from './support';

async function ublOf({ ledger }: TestLedger, number: number) {
  const text = await invoiceUbl(ledger, (await getInvoice(ledger, number))!);
  return text instanceof Refusal ? text.message : text;
}

async function everyDocument(books: TestLedger) {
  const issued = await all(listInvoices(books.ledger));
  return Promise.all(issued.map(({ number }) => ublOf(books, number)));
}

/** For each document, the rules that it breaks. A warning counts too. */
function faultsIn(documents: string[]): string[][] {
  const folder = tempFolder();
  const files = documents.map(
    (text, index) => (writeFileSync(join(folder, `${index}.xml`), text), join(folder, `${index}.xml`)),
  );
  const { stdout, stderr } = spawnSync(process.execPath, ['scripts/peppol/check.mjs', ...files], { encoding: 'utf8' });
  const lines = stdout.split('\n').filter(Boolean);
  if (lines.length !== files.length) throw new Error(stderr);
  return lines.map((line) => JSON.parse(line).faults.map(({ rule }: any) => rule));
}

/** Tax added, VAT included, and VAT included and payable in roubles: an invoice and a credit note of each. */
async function everyTreatment() {
  const books = await testLedger();
  await books.given(
    seller({ paymentDetails: 'Harbour Bank\nBIC BUKBGB22' }),
    everyFamily({ ...ADDRESSED, name: 'Ships & <Sons>', discount: '7.5' }),
    rate(),
  );
  await books.given(load('2006-07-05', 'bgan-0', { vouchers: [{ voucher: 'bgan-0', count: 7 }] }));
  await books.given(
    command('add-charge', '2006-07-05', { distributor: 'dp-1', amount: '-5', currency: 'USD', reason: 'Outage' }),
    issue('2006-07'),
  );
  // August then has two rates of tax, and September only a correction.
  await books.given(
    amend('2006-12-01', { taxRate: '23' }),
    amend('2007-01-10T13:00:00Z', { taxRate: '21' }),
    reverse('u1', '2006-08-02'),
  );
  await books.given(
    issue('2006-08', {}, '2007-01-11'),
    [1, 2, 3, 4].map((number) => voiding(number, '2007-01-12')),
  );
  return books;
}

async function withoutTax() {
  const books = await testLedger();
  await books.given(seller());
  for (const taxCategory of ['zero-rated', 'exempt', 'reverse-charge', 'export']) {
    const fields = { distributor: taxCategory };
    await books.given(
      distributor({ ...fields, ...ADDRESSED, taxCategory }),
      prepaid(taxCategory, fields),
      call(taxCategory, '2006-07-04', 3, taxCategory),
    );
    await books.given(
      issue('2006-07', fields),
      reverse(taxCategory, '2006-08-02', taxCategory),
      issue('2006-08', fields),
    );
  }
  return books;
}

async function inJapan() {
  const books = await testLedger();
  const buyer = { country: 'JP', taxId: 'T9876543210987', taxRate: '10' };
  await books.given(
    seller({ country: 'JP', taxId: 'T1234567890123' }),
    distributor(buyer),
    prepaid('a'),
    rateOn('2007-01-10', '150', 'JPY'),
    issue('2006-07'),
    voiding(1),
  );
  return books;
}

(hasTool('mvn') && hasTool('python3') ? test : test.skip)(
  'the official Peppol rules accept an invoice and a credit note of each tax treatment, and refuse planted errors',
  async () => {
    const [treatments, untaxed, japanese] = [
      await everyDocument(await everyTreatment()),
      await everyDocument(await withoutTax()),
      await everyDocument(await inJapan()),
    ];
    const documents = [...treatments, ...untaxed, ...japanese];
    expect(documents.map((text) => /<(Invoice|CreditNote) /.exec(text)?.[1][0]).join('')).toBe('IIIIIICCCCICICICICIC');
    expect(treatments[5].match(/<cac:TaxSubtotal>/g)).toHaveLength(2);
    expect(japanese[0]).toMatch(/<cbc:CompanyID>T1234567890123<[^]*<cbc:TaxAmount currencyID="JPY">675</);

    const wrongTotal = treatments[2].replace(/(PayableAmount currencyID="USD">)/, '$11');
    const noReference = treatments[2].replace(/<cbc:BuyerReference>.*\n/, '');
    expect(faultsIn([...documents, wrongTotal, noReference])).toEqual([
      ...documents.map(() => []),
      ['BR-CO-16'],
      ['PEPPOL-EN16931-R003'],
    ]);
  },
  600_000,
);

test('what Peppol needs and a party lacks is named, and may be given after the invoice', async () => {
  const books = await testLedger();
  await ownPlan(books, { 'currency: USD': 'currency: KWD' });
  await books.given(distributor(), prepaid('a'), open('k', 'own'), command('activate', '2006-07-01', { account: 'k' }));
  expect(await invoiceUbl(books.ledger, (await invoices(books, '2006-07'))[1])).toMatchObject({
    message: expect.stringContaining('issue it first'),
  });
  await books.given(issue('2006-07'));
  expect(await ublOf(books, 1)).toContain('KWD has 3');
  expect(await ublOf(books, 2)).toContain('no seller is set');
  await books.given(seller({}, '2007-02-01'), amend('2007-02-01', { name: 'Renamed', country: 'RU' }));
  expect(await ublOf(books, 2)).toContain('distributor "dp-1" needs peppolId');
  await books.given(amend('2007-02-01', { peppolId: '0088:5790000435975' }));
  expect(await ublOf(books, 2)).toMatch(/schemeID="0088">5790000435975<[^]*>First Distributor</);
});
