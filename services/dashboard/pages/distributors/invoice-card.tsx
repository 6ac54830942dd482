import type { ReactNode } from 'react';
import { path } from '../../api/client';
import { useList } from '../../api/queries';
import type { InvoiceLine, InvoiceSummary } from '../../api/types';
import { dayText, monthText } from '../../format/dates';
import { counted, isZero, moneyText } from '../../format/figures';
import { titleOf } from '../../format/words';
import { useAddress } from '../../ui/address';
import { Badge } from '../../ui/badge';
import { Card } from '../../ui/card';
import { Download } from '../../ui/download';
import { Facts } from '../../ui/facts';
import { List } from '../../ui/list';
import { Money } from '../../ui/money';
import { Empty } from '../../ui/states';
import type { Column } from '../../ui/table';
import { AccountLink } from '../names';
import { LineRecords } from './line-records';

export const invoiceTitle = ({ type, number }: InvoiceSummary): string =>
  number === null ? 'Estimate' : `${titleOf(type)} ${number}`;

function noteOn({ cause, month, paid, expected }: InvoiceLine, { payableIn }: InvoiceSummary): string {
  if (cause) return `For ${monthText(month)}, after ${cause === 'late-usage' ? '' : 'a '}${cause.replace('-', ' ')}`;
  if (paid) return `Settled with ${moneyText(paid, payableIn ?? '')}`;
  return expected ? 'Expected by the month’s end' : '';
}

function Totals({ invoice }: { invoice: InvoiceSummary }): ReactNode {
  const { currency, net, tax, taxRate, vatIncluded, total, settled, due, payableIn, payable, exchangeRate } = invoice;
  const money = (amount: string): ReactNode => <Money amount={amount} unit={currency} />;
  return (
    <div className="totals">
      <Facts
        facts={[
          ['Net', money(net)],
          [vatIncluded === null ? `Tax at ${taxRate}%` : `VAT at ${taxRate}%, included`, money(tax)],
          ['Total', <strong>{money(total)}</strong>],
          ['Settled', !isZero(settled) && money(settled)],
          ['Due', !isZero(settled) && money(due)],
          [
            `Payable${exchangeRate ? ` at ${exchangeRate}` : ''}`,
            payableIn &&
              (payable ? <Money amount={payable} unit={payableIn} /> : `in ${payableIn}, once today has a rate`),
          ],
        ]}
      />
    </div>
  );
}

export function InvoiceCard({ invoice }: { invoice: InvoiceSummary }): ReactNode {
  const { id, distributor, currency, issuedOn, lineCount } = invoice;
  const url = path`/distributors/${distributor}/invoices/${id}`;
  const lines = useList<InvoiceLine>(url, { limit: 100 }, 'lines');
  const [address, change] = useAddress();
  const columns: Column<InvoiceLine>[] = [
    { title: 'Line', wide: true, cell: ({ line }) => <span className="muted">{line}</span> },
    { title: 'Account', cell: ({ account }) => <AccountLink account={account} /> },
    {
      title: 'Charge',
      cell: (line) => (
        <>
          <button
            className="link entry"
            aria-haspopup="dialog"
            onClick={() => change({ invoice: id, line: String(line.line) })}
          >
            {titleOf(line.kind)}
          </button>{' '}
          {line.cause && <Badge status="correction" />}
          <span className="sub">{noteOn(line, invoice)}</span>
        </>
      ),
    },
    { title: 'Amount', figure: true, cell: ({ amount }) => <Money amount={amount} unit={currency} /> },
  ];
  const about = `${counted(lineCount, 'line')} · ${issuedOn ? `issued ${dayText(issuedOn)}` : 'it changes until it is issued'}`;
  const name = `invoice-${distributor}-${id}`;
  const downloads = (
    <>
      <Download label="PDF" path={url} params={{ format: 'pdf' }} fileName={`${name}.pdf`} />
      <Download label="CSV" path={url} params={{ format: 'csv' }} fileName={`${name}.csv`} />
      <Download
        label="Every record"
        path={url}
        params={{ format: 'csv', detail: true }}
        fileName={`${name}-records.csv`}
      />
    </>
  );
  return (
    <Card title={`${invoiceTitle(invoice)} · ${moneyText(invoice.total, currency)}`} about={about} actions={downloads}>
      <List
        label={`${invoiceTitle(invoice)} in ${currency}`}
        list={lines}
        columns={columns}
        empty={<Empty title="It has no lines" />}
      />
      <div className="ruled">
        <Totals invoice={invoice} />
      </div>
      {address.invoice === id && address.line && (
        <LineRecords
          url={url}
          line={address.line}
          currency={currency}
          onClose={() => change({ invoice: '', line: '' })}
        />
      )}
    </Card>
  );
}
