/** A distributor's statement as CSV or on paper. */
import { type Instant, dayOf } from '../../../../domain/calendar';
import { sellerAt } from '../../../../domain/invoices/parties';
import { AGE_WORDS, grouped } from '../../../../domain/invoices/wording';
import { type CsvColumn, csvOf } from '../../../../infra/documents/csv';
import type { Ledger } from '../../ledger/ledger';
import { listDistributors } from '../distributors';
import { type DistributorStatement, type Receivable, distributorStatements, listReceivables } from './receivables';

type Row = Pick<DistributorStatement, 'currency'> &
  Partial<Record<keyof DistributorStatement['movements'][number], string | number | null>>;

const COLUMNS = (['at', 'type', 'number', 'reference', 'description', 'amount', 'balance', 'currency'] as const).map(
  (title): CsvColumn<Row> => ({ title, cell: (row) => row[title], figure: title === 'amount' || title === 'balance' }),
);

function rowsOf({ currency, from, to, opening, closing, movements }: DistributorStatement): Row[] {
  return [
    { currency, at: from, type: 'opening', description: 'Opening balance', balance: opening },
    ...movements.map((movement) => ({ currency, ...movement })),
    { currency, at: to, type: 'closing', description: 'Closing balance', balance: closing },
  ];
}

export async function* distributorStatementFile(
  ledger: Ledger,
  distributor: string,
  { format, from, to = ledger.now() }: { format: 'csv' | 'pdf'; from?: Instant; to?: Instant },
): AsyncGenerator<string | Buffer> {
  const statements = await distributorStatements(ledger, distributor, { from, to });
  if (format === 'csv') {
    yield* csvOf(statements.flatMap(rowsOf), COLUMNS);
    return;
  }

  const [{ Pdf, WIDTH }, paper] = await Promise.all([
    import('../../../../infra/documents/pdf.js'),
    import('./paper.js'),
  ]);
  const receivables: Receivable[] = [];
  for await (const receivable of listReceivables(ledger, { distributor, asOf: to })) receivables.push(receivable);
  const buyer = (await listDistributors(ledger)).find((each) => each.distributor === distributor);
  const [seller, day] = [sellerAt((await ledger.facts()).sellers, ledger.now()), dayOf(to, 'UTC')];
  const pdf = new Pdf(`Statement of ${distributor}`, new Date(day));
  pdf.begin(`Statement · ${distributor} · ${day}`);
  paper.writeHeading(pdf, {
    title: 'Statement',
    from: seller ? paper.partyLines(seller, true) : [],
    to: buyer ? paper.partyLines(buyer) : [],
    facts: [
      ['Distributor', distributor],
      ['From', from === undefined ? null : dayOf(from, 'UTC')],
      ['To', day],
      ...statements.map(({ closing, currency }) => ['Outstanding', `${grouped(closing)} ${currency}`, true] as const),
    ],
  });
  for (const statement of statements) {
    pdf.startTable(`In ${statement.currency}`, [
      { title: 'Date', width: 70 },
      { title: 'Description', width: WIDTH - 250 },
      { title: 'Amount', width: 90, right: true },
      { title: 'Balance', width: 90, right: true },
    ]);
    for (const { at, type, description, amount, balance } of rowsOf(statement)) {
      const texts = [at?.toString().slice(0, 10), description, amount && grouped(`${amount}`), grouped(`${balance}`)];
      pdf.tableRow(
        texts.map((text) => `${text ?? ''}`),
        { bold: type === 'closing' },
      );
    }
    pdf.endTable();
  }
  if (receivables.length > 0) {
    const titles = [...Object.values(AGE_WORDS), 'Credit'];
    pdf.startTable('By days overdue', [
      { title: '', width: 40 },
      ...titles.map((title) => ({ title, width: (WIDTH - 40) / titles.length, right: true, size: 8 })),
    ]);
    for (const { currency, ageing, credit } of receivables)
      pdf.tableRow([currency, ...[...Object.values(ageing), credit].map(grouped)]);
    pdf.endTable();
  }
  if (statements.some(({ closing }) => Number(closing) > 0))
    paper.writePaymentDetails(pdf, seller, 'Please quote the numbers of the invoices that you pay.');
  yield* pdf.end();
}
