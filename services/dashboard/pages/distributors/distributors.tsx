import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { DistributorFigures } from '@server/services/http/schemas/billing';
import { path, withParams } from '../../api/client';
import { useList } from '../../api/queries';
import { monthFromNow } from '../../format/dates';
import { countText, isZero } from '../../format/figures';
import { Card } from '../../ui/card';
import { List } from '../../ui/list';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import type { Column } from '../../ui/table';
import { Owed, Sums, monthPage } from './figures';
import { AddDistributor, SetSeller } from './parties';

const COLUMNS: Column<DistributorFigures>[] = [
  {
    title: 'Distributor',
    cell: ({ distributor, name }) => (
      <>
        <Link to={path`/distributors/${distributor}`}>{name}</Link>
        <span className="sub">{distributor}</span>
      </>
    ),
  },
  {
    title: 'Accounts',
    wide: true,
    figure: true,
    cell: ({ distributor, accounts }) => (
      <Link to={withParams('/accounts', { distributor })}>{countText(accounts)}</Link>
    ),
  },
  {
    title: 'This month so far',
    wide: true,
    figure: true,
    cell: ({ distributor, thisMonth }) =>
      thisMonth.every(({ amount }) => isZero(amount)) ? (
        <Sums sums={[]} />
      ) : (
        <Link to={monthPage({ distributor, month: monthFromNow(0) })}>
          <Sums sums={thisMonth} />
        </Link>
      ),
  },
  {
    title: 'Outstanding',
    figure: true,
    cell: ({ receivables }) => <Owed receivables={receivables} what="outstanding" />,
  },
  {
    title: 'Overdue',
    figure: true,
    cell: ({ receivables }) => (
      <div className="overdue">
        <Owed receivables={receivables} what="overdue" />
      </div>
    ),
  },
];

export function DistributorsPage(): ReactNode {
  const actions = (
    <>
      <Link className="button" to="/month-end">
        Month end
      </Link>
      <SetSeller />
      <AddDistributor />
    </>
  );
  return (
    <Page title="Distributors" about="Who is invoiced for the accounts’ charges, and what they owe." actions={actions}>
      <Card>
        <List
          label="Distributors"
          list={useList<DistributorFigures>('/distributor-figures')}
          empty={<Empty title="There are no distributors yet">Every account belongs to one.</Empty>}
          columns={COLUMNS}
        />
      </Card>
    </Page>
  );
}
