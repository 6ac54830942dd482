import type { ReactNode } from 'react';
import type { Alert } from '@server/domain/alerts/alert';
import type { AlertKind } from '@server/domain/alerts/kinds';
import { withParams } from '../../api/client';
import { useList } from '../../api/queries';
import { Link } from 'react-router';
import { useIsStaff } from '../../shell/me';
import { useAddress } from '../../ui/address';
import type { Tone } from '../../ui/badge';
import { Card } from '../../ui/card';
import { InputFilter, SelectFilter } from '../../ui/filters';
import { List } from '../../ui/list';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import { type Column, Table } from '../../ui/table';
import { Tabs } from '../../ui/tabs';
import { Time } from '../../ui/time';
import { AccountLink, DistributorFilter, useDistributorName } from '../names';
import './alerts.css';

export const KINDS: Record<AlertKind, [title: string, tone?: Tone]> = {
  'balance-low': ['Balance low', 'warn'],
  'balance-empty': ['Balance empty', 'bad'],
  'balance-restored': ['Balance restored', 'good'],
  'allowance-used': ['Allowance used', 'warn'],
  'capacity-used': ['Capacity used', 'warn'],
  'write-off-approaching': ['Write-off near', 'warn'],
  'validity-end-approaching': ['Validity ending', 'warn'],
  'grace-end-approaching': ['Grace ending', 'warn'],
  'service-barred': ['Service barred', 'bad'],
  'service-restored': ['Service restored', 'good'],
  'invoice-issued': ['Invoice issued'],
  'invoice-overdue': ['Invoice overdue', 'bad'],
};

const SHOWN_ON_ACCOUNT = 5;

const WHEN: Column<Alert> = { title: 'When', wide: true, cell: ({ at }) => <Time at={at} /> };
const KIND: Column<Alert> = {
  title: 'Alert',
  cell: ({ kind, at, message }) => (
    <>
      <span className={`badge ${KINDS[kind][1] ?? ''}`}>{KINDS[kind][0]}</span>
      <span className="sub narrow-only unbroken">
        <Time at={at} />. {message}
      </span>
    </>
  ),
};
const MESSAGE: Column<Alert> = { title: 'Details', wide: true, cell: ({ message }) => message };

export function AlertTabs(): ReactNode {
  const tabs = [
    ['/alerts', 'Raised'],
    ['/alerts/thresholds', 'Thresholds'],
    ['/alerts/webhooks', 'Webhooks'],
  ] as const;
  return useIsStaff() && <Tabs label="Alerts" tabs={tabs} />;
}

export function AlertsPage(): ReactNode {
  const [{ kind, account, distributor, from }] = useAddress();
  const list = useList<Alert>('/alerts', { kind, account: account?.trim(), distributor, from, order: 'desc' });
  const [distributorName, isStaff] = [useDistributorName(), useIsStaff()];
  const isFiltered = [kind, account, distributor, from].some(Boolean);
  return (
    <Page title="Alerts" about="One for each crossing, the last raised first.">
      <AlertTabs />
      <div className="filters">
        <SelectFilter
          name="kind"
          label="Kind"
          choices={Object.entries(KINDS).map(([name, [title]]) => [name, title])}
        />
        <DistributorFilter />
        <InputFilter name="account" label="Account" />
        <InputFilter name="from" label="Raised since" type="date" />
      </div>
      <Card>
        <List
          label="Alerts"
          list={list}
          empty={<Empty title={isFiltered ? 'No alerts match' : 'No alerts have been raised'} />}
          columns={[
            WHEN,
            KIND,
            { title: 'Account', cell: (alert) => alert.account && <AccountLink account={alert.account} /> },
            isStaff && { title: 'Distributor', wide: true, cell: (alert) => distributorName(alert.distributor) },
            MESSAGE,
          ]}
        />
      </Card>
    </Page>
  );
}

/** An account's latest alerts, or nothing if it has none. */
export function AccountAlerts({ account }: { account: string }): ReactNode {
  const {
    data = [],
    hasNextPage,
    isPlaceholderData,
  } = useList<Alert>('/alerts', { account, order: 'desc', limit: SHOWN_ON_ACCOUNT });
  if (data.length === 0 || isPlaceholderData) return null;
  return (
    <Card title="Alerts" actions={hasNextPage && <Link to={withParams('/alerts', { account })}>See all</Link>}>
      <Table label="Alerts" rows={data} columns={[WHEN, KIND, MESSAGE]} />
    </Card>
  );
}
