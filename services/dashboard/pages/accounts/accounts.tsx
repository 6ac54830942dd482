import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { counted, titleOf } from '../../../../domain/words';
import { useList } from '../../api/queries';
import type { Account, SummarisedAccount } from '../../api/types';
import { CommandButton } from '../../forms/command-button';
import { useAddress } from '../../ui/address';
import { Card } from '../../ui/card';
import { Download } from '../../ui/download';
import type { Choice } from '../../ui/fields';
import { InputFilter, SelectFilter } from '../../ui/filters';
import { List } from '../../ui/list';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import { DistributorFilter, planChoices, usePlans } from '../names';
import { useAccountColumns } from './account-columns';

const STATUSES: Account['status'][] = ['active', 'idle', 'grace', 'lapsed', 'suspended', 'deactivated'];
const UNCOVERED: Choice[] = [['true', 'Some uncovered']];

export function AccountsPage(): ReactNode {
  const [{ q, plan, distributor, status, uncovered, sort = 'account', order }, change] = useAddress();
  const filters = { q, plan, distributor, status, uncovered };
  const sorting = { sort, order: order === 'desc' ? 'desc' : 'asc' } as const;
  const list = useList<SummarisedAccount>('/accounts', { ...filters, ...sorting, summary: true });
  const empty = Object.values(filters).some(Boolean) ? (
    <Empty title="No account matches">
      Try part of a name, number or SIM, or <Link to="/accounts">clear the filters</Link>.
    </Empty>
  ) : (
    <Empty title="There are no accounts yet" />
  );
  const actions = (
    <>
      <Download
        label="Export CSV"
        path="/accounts"
        params={{ ...filters, ...sorting, format: 'csv' }}
        fileName="accounts.csv"
      />
      <CommandButton
        type="open-account"
        primary
        action="Open"
        done="The account is open, and idle until it is activated."
      />
    </>
  );
  return (
    <Page
      title="Accounts"
      about={<span role="status">{list.total === undefined ? '\u00a0' : counted(list.total, 'account')}</span>}
      actions={actions}
    >
      <div className="filters" role="search">
        <InputFilter name="q" label="Search" type="search" placeholder="Account, number or SIM" />
        <SelectFilter name="plan" label="Plan" choices={planChoices(usePlans())} />
        <DistributorFilter />
        <SelectFilter name="status" label="Status" choices={STATUSES.map((each) => [each, titleOf(each)])} />
        <SelectFilter name="uncovered" label="Usage" choices={UNCOVERED} />
      </div>
      <Card>
        <List
          label="Accounts"
          list={list}
          columns={useAccountColumns()}
          sorting={{ ...sorting, change: (to) => change({ ...to }) }}
          empty={empty}
        />
      </Card>
    </Page>
  );
}
