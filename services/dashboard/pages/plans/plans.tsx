import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { path, withParams } from '../../api/client';
import { useList } from '../../api/queries';
import type { PlanSummary } from '../../api/types';
import { dayText } from '../../format/dates';
import { Badge } from '../../ui/badge';
import { Card } from '../../ui/card';
import { List } from '../../ui/list';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';

export const versionWords = ({ version, from, inForce, withdrawn }: PlanSummary): string =>
  `Version ${version}${from ? `, from ${dayText(from)}` : ''}${inForce || withdrawn ? '' : ' (not in force)'}`;

export function PlanBadge({ plan: { retired, withdrawn } }: { plan: PlanSummary }): ReactNode {
  return (withdrawn || retired) && <Badge status={withdrawn ? 'withdrawn' : 'retired'} />;
}

export function PlansPage(): ReactNode {
  return (
    <Page title="Plans" about="The tariffs by which usage is rated.">
      <Card>
        <List
          label="Plans"
          list={useList<PlanSummary>('/plans')}
          empty={<Empty title="No plan has been published" />}
          columns={[
            {
              title: 'Plan',
              cell: (summary) => {
                const { plan, name, version, inForce } = summary;
                return (
                  <>
                    <Link to={withParams(path`/plans/${plan}`, { version: inForce ? undefined : version })}>
                      {name}
                    </Link>{' '}
                    <PlanBadge plan={summary} />
                    <span className="sub">{plan}</span>
                  </>
                );
              },
            },
            { title: 'Pays with', cell: ({ traits }) => traits.paysWith },
            { title: 'Currency', wide: true, cell: ({ currency }) => currency },
            { title: 'Version', wide: true, cell: versionWords },
          ]}
        />
      </Card>
    </Page>
  );
}
