/** Invoices as one CSV table. `row` says what each row is: a line, a record behind the line above, or a total. */
import type { Invoice, InvoiceLine } from '../../../../domain/invoices/invoice';
import { noteOn, soldOn } from '../../../../domain/invoices/wording';
import { type CsvColumn, csvOf } from '../../../../infra/documents/csv';
import type { Ledger } from '../../ledger/ledger';
import { type InvoiceRecord, recordsOf } from './records';

interface Row {
  invoice: Invoice;
  row: string;
  line?: InvoiceLine;
  record?: InvoiceRecord;
  amount: string;
  currency?: string;
  description?: string;
}

const COLUMNS: CsvColumn<Row>[] = [
  { title: 'number', cell: ({ invoice }) => invoice.number },
  { title: 'status', cell: ({ invoice }) => invoice.status },
  { title: 'issued_on', cell: ({ invoice }) => invoice.issuedOn },
  { title: 'distributor', cell: ({ invoice }) => invoice.distributor },
  { title: 'name', cell: ({ invoice }) => invoice.name },
  { title: 'invoice_month', cell: ({ invoice }) => invoice.month },
  { title: 'row', cell: ({ row }) => row },
  { title: 'line', cell: ({ line }) => line?.line },
  { title: 'account', cell: ({ line }) => line?.account },
  { title: 'kind', cell: ({ line }) => line?.kind },
  { title: 'month', cell: ({ line }) => line?.month },
  { title: 'cause', cell: ({ line }) => line?.cause },
  { title: 'at', cell: ({ record }) => record?.at },
  { title: 'id', cell: ({ record }) => record?.id },
  { title: 'description', cell: ({ description }) => description },
  { title: 'amount', cell: ({ amount }) => amount, figure: true },
  { title: 'currency', cell: ({ invoice, currency }) => currency ?? invoice.currency },
  { title: 'sold', cell: ({ row, line }) => (row === 'line' && line ? soldOn(line) : undefined) },
  { title: 'corrects', cell: ({ line }) => line?.corrects },
  { title: 'due_on', cell: ({ invoice }) => invoice.dueOn },
];

export function invoicesCsv(
  ledger: Ledger,
  invoices: readonly Invoice[],
  { detail = false }: { detail?: boolean } = {},
): AsyncGenerator<string> {
  async function* rows(): AsyncGenerator<Row> {
    for (const invoice of invoices) {
      for (const line of invoice.lines) {
        yield { invoice, row: 'line', line, amount: line.amount, description: noteOn(invoice, line) };
        if (!detail) continue;
        for await (const record of recordsOf(ledger, invoice, line))
          yield { invoice, row: 'record', line, record, amount: record.amount, description: record.description };
      }
      const { vatIncluded, taxRate, payable, payableIn, exchangeRate } = invoice;
      const rates = (invoice.taxes?.map(({ rate }) => rate) ?? [taxRate]).join('% and ');
      const tax = `${rates}% ${vatIncluded === null ? 'added' : 'included'}`;
      if (Number(invoice.discount ?? 0) !== 0) yield { invoice, row: 'discount', amount: invoice.discount as string };
      if (invoice.taxInYen) yield { invoice, row: 'tax-in-yen', amount: invoice.taxInYen, currency: 'JPY' };
      for (const row of ['net', 'tax', 'total', 'settled', 'due'] as const)
        yield { invoice, row, amount: invoice[row], description: row === 'tax' ? tax : undefined };
      if (payable === null || payableIn === null) continue;
      const description = exchangeRate === null ? undefined : `at ${exchangeRate}`;
      yield { invoice, row: 'payable', amount: payable, currency: payableIn, description };
    }
  }
  return csvOf(rows(), COLUMNS);
}
