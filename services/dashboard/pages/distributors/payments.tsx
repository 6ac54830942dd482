/** What a distributor owes, by age, and what it has paid. */
import type { ReactNode } from 'react';
import type { Payment, Receivable } from '@server/services/http/schemas/billing';
import { AGE_WORDS } from '../../../../domain/invoices/wording';
import { path } from '../../api/client';
import { useList } from '../../api/queries';
import { isZero, moneyText } from '../../format/figures';
import { CommandButton } from '../../forms/command-button';
import { useIsOperator } from '../../shell/me';
import { Badge } from '../../ui/badge';
import { Card } from '../../ui/card';
import { Download } from '../../ui/download';
import { List } from '../../ui/list';
import { Money } from '../../ui/money';
import { Empty } from '../../ui/states';
import { type Column, Table } from '../../ui/table';
import { Day } from '../../ui/time';

const figure = (title: string, of: (row: Receivable) => string, wide = true): Column<Receivable> => ({
  title,
  wide,
  figure: true,
  cell: (row) => <Money amount={isZero(of(row)) ? null : of(row)} unit={row.currency} />,
});

const AGE_COLUMNS: Column<Receivable>[] = [
  { title: 'Currency', cell: ({ currency }) => currency },
  ...Object.entries(AGE_WORDS).map(([age, title]) =>
    figure(title, ({ ageing }) => ageing[age as keyof typeof AGE_WORDS]),
  ),
  figure('Credit', ({ credit }) => credit),
  figure('Outstanding', ({ outstanding }) => outstanding, false),
];

export function Ageing({
  distributor,
  receivables,
}: {
  distributor: string;
  receivables: readonly Receivable[];
}): ReactNode {
  const downloads = (['pdf', 'csv'] as const).map((format) => (
    <Download
      key={format}
      label={`Statement, ${format.toUpperCase()}`}
      path={path`/distributors/${distributor}/statement`}
      params={{ format }}
      fileName={`statement-${distributor}.${format}`}
    />
  ));
  return (
    receivables.length > 0 && (
      <Card title="Owed, by days overdue" actions={downloads}>
        <Table label="Owed, by days overdue" columns={AGE_COLUMNS} rows={receivables} />
      </Card>
    )
  );
}

function Reverse({
  payment: { distributor, id, amount, currency, reference, status },
}: {
  payment: Payment;
}): ReactNode {
  return (
    <CommandButton
      type="reverse-payment"
      label="Reverse"
      small
      hidden={status === 'reversed'}
      about={`${moneyText(amount, currency)}, ${reference}, will be owed again.`}
      action="Reverse"
      done="The payment is reversed."
      given={{ distributor, payment: id }}
    />
  );
}

export function Payments({ distributor, currency }: { distributor: string; currency?: string }): ReactNode {
  const record = (
    <CommandButton
      type="record-payment"
      done="The payment is recorded."
      given={{ distributor }}
      initial={{ currency }}
    />
  );
  return (
    <Card title="Payments" actions={record}>
      <List
        label="Payments"
        list={useList<Payment>('/payments', { distributor, order: 'desc', limit: 8 })}
        empty={<Empty title="None has been recorded" />}
        columns={[
          { title: 'Received', wide: true, cell: ({ at }) => <Day day={at} /> },
          {
            title: 'Reference',
            cell: ({ reference, status, reason }) => (
              <>
                {reference} {status === 'reversed' && <Badge status={status} />}
                <span className="sub">{reason}</span>
              </>
            ),
          },
          { title: 'For', wide: true, cell: ({ invoice }) => invoice !== null && `Invoice ${invoice}` },
          {
            title: 'Amount',
            figure: true,
            cell: (payment) => <Money amount={payment.amount} unit={payment.currency} />,
          },
          useIsOperator() && { title: 'Actions', figure: true, cell: (payment) => <Reverse payment={payment} /> },
        ]}
      />
    </Card>
  );
}
