import type { ReactNode } from 'react';
import type { ThresholdsView } from '@server/services/core/reports/alerts';
import { useList } from '../../api/queries';
import { CommandButton } from '../../forms/command-button';
import { useIsOperator } from '../../shell/me';
import { Card } from '../../ui/card';
import { List } from '../../ui/list';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import { AccountLink, useDistributorName, usePlanName } from '../names';
import { AlertTabs } from './alerts';

const listed = (values: readonly unknown[] | null): ReactNode =>
  values === null ? <span className="muted">Not set</span> : values.join(', ') || 'Off';

function Change({ row: { account, distributor, plan, ...lists } }: { row: ThresholdsView }): ReactNode {
  const given = { account: account ?? undefined, distributor: distributor ?? undefined, plan: plan ?? undefined };
  const omit = ['at', ...Object.keys(given)];
  return <CommandButton type="set-thresholds" label="Change" small given={given} initial={lists} omit={omit} />;
}

export function ThresholdsPage(): ReactNode {
  const [distributorName, planName, isOperator] = [useDistributorName(), usePlanName(), useIsOperator()];
  const scopeOf = ({ account, distributor, plan }: ThresholdsView): ReactNode => {
    if (account !== null) return <AccountLink account={account} />;
    return (
      [distributor && distributorName(distributor), plan && planName(plan)].filter(Boolean).join(', ') ||
      'Every account'
    );
  };
  return (
    <Page
      title="Alerts"
      about="An account's own thresholds come first, then its distributor's, its plan's, and those for every account."
      actions={<CommandButton type="set-thresholds" primary omit={['at']} />}
    >
      <AlertTabs />
      <Card>
        <List
          label="Thresholds"
          list={useList<ThresholdsView>('/alerts/thresholds')}
          empty={
            <Empty title="No thresholds are set">An empty balance and barred service raise alerts without any.</Empty>
          }
          columns={[
            { title: 'For', cell: scopeOf },
            { title: 'Balance below', cell: (row) => listed(row.balanceBelow) },
            { title: 'Share used (%)', cell: (row) => listed(row.usedPercent) },
            { title: 'Days before', cell: (row) => listed(row.daysBefore) },
            isOperator && { title: 'Actions', figure: true, cell: (row) => <Change row={row} /> },
          ]}
        />
      </Card>
    </Page>
  );
}
