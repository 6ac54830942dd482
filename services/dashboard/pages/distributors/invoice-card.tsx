import type { ReactNode } from 'react';
import { noteOn, soldOn, titleOf, totalRowsOf } from '../../../../domain/invoices/wording';
import { capitalised, counted } from '../../../../domain/words';
import { path } from '../../api/client';
import { useList } from '../../api/queries';
import type { InvoiceLine, InvoiceSummary } from '../../api/types';
import { dayText } from '../../format/dates';
import { isZero, moneyText } from '../../format/figures';
import { CommandButton } from '../../forms/command-button';
import { useAddress } from '../../ui/address';
import { Badge } from '../../ui/badge';
import { Card } from '../../ui/card';
import { Download } from '../../ui/download';
import { type Fact, Facts } from '../../ui/facts';
import { List } from '../../ui/list';
import { Money } from '../../ui/money';
import { Empty } from '../../ui/states';
import type { Column } from '../../ui/table';
import { AccountLink } from '../names';
import { PaymentStatus } from './figures';
import { LineRecords } from './line-records';

function Totals({ invoice }: { invoice: InvoiceSummary }): ReactNode {
  const { payableIn, payable, currency, paymentStatus, outstanding, dueOn } = invoice;
  const rows = totalRowsOf(invoice).map(({ label, amount, currency: unit, stressed }): Fact => {
    const money = <Money amount={amount} unit={unit} />;
    return [label, stressed ? <strong>{money}</strong> : money];
  });
  const facts: Fact[] = [
    ...rows,
    ['Payable', payableIn && payable === null && `in ${payableIn}, once today has a rate`],
    [
      `Outstanding, due ${dayText(dueOn ?? '')}`,
      paymentStatus && !isZero(outstanding) && <Money amount={outstanding} unit={payableIn ?? currency} />,
    ],
  ];
  return (
    <div className="totals">
      <Facts facts={facts} />
    </div>
  );
}

/** What may be done about an invoice once it is issued. */
function Remedies({ invoice }: { invoice: InvoiceSummary }): ReactNode {
  const { distributor, number, outstanding, currency, payableIn, paymentStatus, voids } = invoice;
  return (
    number !== null && (
      <>
        <CommandButton
          type="record-payment"
          hidden={isZero(outstanding)}
          done="The payment is recorded."
          given={{ distributor, invoice: number, currency: payableIn ?? currency }}
          initial={{ amount: outstanding }}
          adjust={{ amount: { label: `Amount (${payableIn ?? currency})` } }}
        />
        <CommandButton
          type="void-invoice"
          label="Void"
          hidden={paymentStatus === 'void' || voids !== undefined}
          title={`Void ${titleOf(invoice).toLowerCase()}`}
          about="It is credited in full at once, and its month can then be issued again."
          action="Void"
          done="It is void."
          given={{ distributor, number }}
          omit={['at']}
        />
      </>
    )
  );
}

export function InvoiceCard({ invoice }: { invoice: InvoiceSummary }): ReactNode {
  const { id, distributor, currency, issuedOn, lineCount } = invoice;
  const url = path`/distributors/${distributor}/invoices/${id}`;
  const lines = useList<InvoiceLine>(url, { limit: 100 }, 'lines');
  const [address, change] = useAddress();
  const columns: Column<InvoiceLine>[] = [
    { title: 'Line', wide: true, cell: ({ line }) => <span className="muted">{line}</span> },
    { title: 'Account', cell: ({ account }) => account && <AccountLink account={account} /> },
    {
      title: 'Charge',
      cell: (line) => (
        <>
          <button
            className="link entry"
            aria-haspopup="dialog"
            onClick={() => change({ invoice: id, line: String(line.line) })}
          >
            {soldOn(line)}
          </button>{' '}
          {line.cause && <Badge status="correction" />}
          <span className="sub">{capitalised(noteOn(invoice, line))}</span>
        </>
      ),
    },
    { title: 'Amount', figure: true, cell: ({ amount }) => <Money amount={amount} unit={currency} /> },
  ];
  const about = (
    <>
      {`${counted(lineCount, 'line')} · ${issuedOn ? `issued ${dayText(issuedOn)}` : 'it changes until it is issued'} `}
      <PaymentStatus invoice={invoice} /> {invoice.reason}
    </>
  );
  const name = `invoice-${distributor}-${id}`;
  const downloads = (
    <>
      <Download label="PDF" path={url} params={{ format: 'pdf' }} fileName={`${name}.pdf`} />
      {issuedOn && <Download label="UBL" path={url} params={{ format: 'ubl' }} fileName={`${name}.xml`} />}
      <Download label="CSV" path={url} params={{ format: 'csv' }} fileName={`${name}.csv`} />
      <Download
        label="Every record"
        path={url}
        params={{ format: 'csv', detail: true }}
        fileName={`${name}-records.csv`}
      />
      <Remedies invoice={invoice} />
    </>
  );
  return (
    <Card title={`${titleOf(invoice)} · ${moneyText(invoice.total, currency)}`} about={about} actions={downloads}>
      <List
        label={`${titleOf(invoice)} in ${currency}`}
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
