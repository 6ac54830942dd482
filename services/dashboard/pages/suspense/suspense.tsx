import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useAll } from '../../api/queries';
import type { SuspenseGroup } from '../../api/types';
import { useIsOperator } from '../../shell/me';
import { Card } from '../../ui/card';
import { Icon } from '../../ui/icon';
import { Page } from '../../ui/page';
import { Empty, Loaded } from '../../ui/states';
import { SuspenseTabs } from './duplicates';
import { Group } from './group';
import { useSettling } from './settling';

export function SuspensePage(): ReactNode {
  const groups = useAll<SuspenseGroup>('/suspense/groups');
  const { settling, feedback } = useSettling();
  const isOperator = useIsOperator();
  const upload = isOperator && (
    <Link className="button primary" to="/imports/upload">
      <Icon name="upload" size={16} />
      Upload usage
    </Link>
  );
  return (
    <Page
      title="Suspense"
      about="Usage that was refused. It is kept here, unbilled, until it is retried or dismissed."
      actions={upload}
    >
      <SuspenseTabs />
      {feedback}
      <Loaded query={groups}>
        {(rows) =>
          rows.length > 0 ? (
            rows.map((group) => <Group key={group.code} group={group} settling={isOperator ? settling : undefined} />)
          ) : (
            <Card>
              <Empty title="Nothing is in suspense">Every record has been billed or dismissed.</Empty>
            </Card>
          )
        }
      </Loaded>
    </Page>
  );
}
