import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import type { Receivable } from '@server/services/http/schemas/billing';
import { titleOf } from '../../../../domain/invoices/wording';
import { counted } from '../../../../domain/words';
import { path, withParams } from '../../api/client';
import { useAll, useGet, useList } from '../../api/queries';
import type { Distributor, InvoiceSummary } from '../../api/types';
import { dayText, monthFromNow, monthText } from '../../format/dates';
import { isZero, moneyText } from '../../format/figures';
import { CommandButton } from '../../forms/command-button';
import { useIsStaff } from '../../shell/me';
import { Card } from '../../ui/card';
import { List } from '../../ui/list';
import { Money } from '../../ui/money';
import { Page } from '../../ui/page';
import { Empty, Loaded } from '../../ui/states';
import type { Column } from '../../ui/table';
import { Tile } from '../../ui/tile';
import { Day } from '../../ui/time';
import { Owed, PaymentStatus, Sums, monthPage } from './figures';
import { AmendDistributor } from './parties';
import { Ageing, Payments } from './payments';
import { PinBatches } from './pin-batches';
import { ProFormaButton } from './pro-forma';

const COLUMNS: Column<InvoiceSummary>[] = [
  { title: 'Invoice', cell: (invoice) => <Link to={monthPage(invoice)}>{titleOf(invoice)}</Link> },
  { title: 'Month', wide: true, cell: ({ month }) => monthText(month) },
  { title: 'Issued', wide: true, cell: ({ issuedOn }) => issuedOn && <Day day={issuedOn} /> },
  { title: 'Due', wide: true, cell: ({ dueOn, type }) => dueOn && type === 'invoice' && <Day day={dueOn} /> },
  { title: 'Status', cell: (invoice) => <PaymentStatus invoice={invoice} /> },
  { title: 'Total', figure: true, cell: ({ total, currency }) => <Money amount={total} unit={currency} /> },
  {
    title: 'Outstanding',
    wide: true,
    figure: true,
    cell: ({ outstanding = '0', currency, payableIn }) => (
      <Sums sums={[{ amount: outstanding, currency: payableIn ?? currency }]} />
    ),
  },
];

function MonthTile({ distributor, month }: { distributor: string; month: string }): ReactNode {
  const { data: all, error } = useAll<InvoiceSummary>(path`/distributors/${distributor}/invoices`, { month });
  const data = all?.filter(({ paymentStatus, voids }) => paymentStatus !== 'void' && voids === undefined);
  const first = data?.at(-1);
  const isRunning = month === monthFromNow(0);
  const isWaiting = first?.status === 'estimate' && !isRunning;
  const state = first?.issuedOn
    ? `Issued ${dayText(first.issuedOn)}`
    : isRunning
      ? 'Estimate'
      : 'Estimate, not issued yet';
  const lines = counted(data?.reduce((all, { lineCount }) => all + lineCount, 0) ?? 0, 'line');
  const totals = data?.map(({ id, total, currency }) => (
    <div key={id}>
      <Money amount={total} unit={currency} />
    </div>
  ));
  return (
    <Tile
      label={monthText(month)}
      to={monthPage({ distributor, month })}
      value={first ? totals : '–'}
      tone={isWaiting && 'warn'}
      note={first ? `${state} · ${lines}` : data ? 'Nothing to invoice' : (error?.message ?? 'Loading…')}
    />
  );
}

function Issued({ distributor }: { distributor: string }): ReactNode {
  const issued = useList<InvoiceSummary>(path`/distributors/${distributor}/invoices`, { order: 'desc', limit: 8 });
  return (
    <Card title="Issued invoices">
      <List
        label="Issued invoices"
        list={issued}
        columns={COLUMNS}
        empty={<Empty title="None has been issued yet">A month can be issued once it has ended.</Empty>}
      />
    </Card>
  );
}

function termsOf({ distributor, taxRate, discount, paymentDays }: Distributor): string {
  const terms = [
    `${taxRate}% tax on prices that exclude it`,
    !isZero(discount) && `${discount}% discount`,
    `${counted(paymentDays, 'day')} to pay`,
  ];
  return [distributor, ...terms].filter(Boolean).join(' · ');
}

export function DistributorPage(): ReactNode {
  const { distributor = '' } = useParams();
  const query = useGet<Distributor>(path`/distributors/${distributor}`);
  const receivables = useAll<Receivable>('/receivables', { distributor }).data ?? [];
  const overdue = receivables.filter((each) => !isZero(each.overdue));
  const currency = receivables[0]?.currency;
  const actions = query.data && (
    <>
      <Link className="button" to={withParams('/accounts', { distributor })}>
        Accounts
      </Link>
      <ProFormaButton />
      <CommandButton
        type="add-charge"
        done="It will be on the invoice of its month."
        given={{ distributor }}
        initial={{ currency }}
      />
      <AmendDistributor details={query.data} />
    </>
  );
  return (
    <Page
      title={query.data?.name ?? distributor}
      back={useIsStaff() ? ['Distributors', '/distributors'] : undefined}
      about={query.data && termsOf(query.data)}
      actions={actions}
    >
      <Loaded query={query}>
        {() => (
          <>
            <div className="columns">
              {[0, -1].map((months) => (
                <MonthTile key={months} distributor={distributor} month={monthFromNow(months)} />
              ))}
              <Tile
                label="Outstanding"
                value={<Owed receivables={receivables} what="outstanding" />}
                tone={overdue.length > 0 && 'bad'}
                note={
                  overdue.length > 0
                    ? `Overdue: ${overdue.map((each) => moneyText(each.overdue, each.currency)).join(', ')}`
                    : 'Nothing is overdue'
                }
              />
            </div>
            <Ageing distributor={distributor} receivables={receivables} />
            <Issued distributor={distributor} />
            <Payments distributor={distributor} currency={currency} />
            <PinBatches distributor={distributor} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
