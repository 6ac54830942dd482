import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import { path, withParams } from '../../api/client';
import { useAll, useGet, useList } from '../../api/queries';
import type { Distributor, InvoiceSummary } from '../../api/types';
import { dayText, monthFromNow, monthText } from '../../format/dates';
import { countText, counted } from '../../format/figures';
import { useIsStaff } from '../../shell/me';
import { Card } from '../../ui/card';
import { List } from '../../ui/list';
import { Money } from '../../ui/money';
import { Page } from '../../ui/page';
import { Empty, Loaded } from '../../ui/states';
import type { Column } from '../../ui/table';
import { Tile } from '../../ui/tile';
import { Day } from '../../ui/time';
import { invoiceTitle } from './invoice-card';
import { PinBatches } from './pin-batches';

const pageOf = ({ distributor, month }: Pick<InvoiceSummary, 'distributor' | 'month'>): string =>
  path`/distributors/${distributor}/invoices/${month}`;

const COLUMNS: Column<InvoiceSummary>[] = [
  { title: 'Invoice', cell: (invoice) => <Link to={pageOf(invoice)}>{invoiceTitle(invoice)}</Link> },
  { title: 'Month', cell: ({ month }) => monthText(month) },
  { title: 'Issued', wide: true, cell: ({ issuedOn }) => issuedOn && <Day day={issuedOn} /> },
  { title: 'Lines', wide: true, figure: true, cell: ({ lineCount }) => countText(lineCount) },
  { title: 'Net', wide: true, figure: true, cell: ({ net, currency }) => <Money amount={net} unit={currency} /> },
  { title: 'Tax', wide: true, figure: true, cell: ({ tax, currency }) => <Money amount={tax} unit={currency} /> },
  { title: 'Total', figure: true, cell: ({ total, currency }) => <Money amount={total} unit={currency} /> },
];

function MonthTile({ distributor, month }: { distributor: string; month: string }): ReactNode {
  const { data, error } = useAll<InvoiceSummary>(path`/distributors/${distributor}/invoices`, { month });
  const [first] = data ?? [];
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
      to={pageOf({ distributor, month })}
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

export function DistributorPage(): ReactNode {
  const { distributor = '' } = useParams();
  const query = useGet<Distributor>(path`/distributors/${distributor}`);
  return (
    <Page
      title={query.data?.name ?? distributor}
      back={useIsStaff() ? ['Distributors', '/distributors'] : undefined}
      about={query.data && `${distributor} · ${query.data.taxRate}% tax on prices that exclude it`}
      actions={
        <Link className="button" to={withParams('/accounts', { distributor })}>
          Accounts
        </Link>
      }
    >
      <Loaded query={query}>
        {() => (
          <>
            <div className="columns">
              {[0, -1].map((months) => (
                <MonthTile key={months} distributor={distributor} month={monthFromNow(months)} />
              ))}
            </div>
            <Issued distributor={distributor} />
            <PinBatches distributor={distributor} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
