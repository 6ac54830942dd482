import type { ReactNode } from 'react';
import { useList } from '../../api/queries';
import type { WriteOff } from '../../api/types';
import { useIsStaff } from '../../shell/me';
import { useAddress } from '../../ui/address';
import { Card } from '../../ui/card';
import { InputFilter, SelectFilter } from '../../ui/filters';
import { List } from '../../ui/list';
import { Money } from '../../ui/money';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import { Day } from '../../ui/time';
import { AccountLink, DistributorFilter, useDistributorName } from '../names';

const CAUSES: Record<WriteOff['cause'], string> = {
  shortfall: 'Short of the minimum',
  expiry: 'Expired',
  forfeit: 'Forfeited',
};

export function WriteOffsPage(): ReactNode {
  const [{ cause, distributor, from, to }] = useAddress();
  const list = useList<WriteOff>('/write-offs', { cause, distributor, from, to, order: 'desc' });
  const distributorName = useDistributorName();
  const isStaff = useIsStaff();
  const isFiltered = [cause, distributor, from, to].some(Boolean);
  return (
    <Page title="Write-offs" back={['Today', '/']} about="Each as it stands after corrections, latest first.">
      <div className="filters">
        <SelectFilter name="cause" label="Cause" choices={Object.entries(CAUSES)} />
        <DistributorFilter />
        <InputFilter name="from" label="From" type="date" />
        <InputFilter name="to" label="To" type="date" />
      </div>
      <Card>
        <List
          label="Write-offs"
          list={list}
          empty={<Empty title={isFiltered ? 'No write-offs match' : 'Nothing has been written off'} />}
          columns={[
            { title: 'Date', cell: ({ at }) => <Day day={at} /> },
            {
              title: 'Account',
              cell: ({ account }) => <AccountLink account={account} params={{ show: 'calendar' }} />,
            },
            { title: 'Cause', wide: true, cell: (row) => CAUSES[row.cause] },
            isStaff && { title: 'Distributor', wide: true, cell: (row) => distributorName(row.distributor) },
            { title: 'Amount', figure: true, cell: ({ amount, unit }) => <Money amount={amount} unit={unit} /> },
          ]}
        />
      </Card>
    </Page>
  );
}
