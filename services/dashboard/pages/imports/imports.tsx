import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { path } from '../../api/client';
import { useList } from '../../api/queries';
import { countText } from '../../format/figures';
import { useIsOperator } from '../../shell/me';
import { Badge } from '../../ui/badge';
import { Card } from '../../ui/card';
import { Icon } from '../../ui/icon';
import { List } from '../../ui/list';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import { Time } from '../../ui/time';
import { SavedProfiles } from './saved-profiles';
import { Totals } from './tallies';
import type { ImportRecord } from './types';

export function ImportsPage(): ReactNode {
  const imports = useList<ImportRecord>('/imports', { order: 'desc' });
  const upload = useIsOperator() && (
    <Link className="button primary" to="/imports/upload">
      <Icon name="upload" size={16} />
      Import a file
    </Link>
  );
  return (
    <Page
      title="Imports"
      about="Every file that was imported. Open one to see its settings, or to undo it."
      actions={upload}
    >
      <Card>
        <List
          label="Imports"
          list={imports}
          empty={
            <Empty title="No file has been imported">Usage, accounts, PINs and payments can all come from files.</Empty>
          }
          columns={[
            { title: 'File', cell: (row) => <Link to={path`/imports/${row.import}`}>{row.file}</Link> },
            { title: 'Imported', cell: ({ startedAt }) => <Time at={startedAt} />, wide: true },
            { title: 'By', cell: ({ sender }) => sender, wide: true },
            { title: 'Status', cell: ({ status }) => <Badge status={status} /> },
            { title: 'Accepted', cell: ({ accepted }) => accepted && countText(accepted.rows), figure: true },
            { title: 'Refused', cell: ({ refused }) => refused && countText(refused.rows), figure: true, wide: true },
            {
              title: 'Amount',
              cell: ({ accepted }) => <Totals amounts={accepted?.amounts} />,
              figure: true,
              wide: true,
            },
          ]}
        />
      </Card>
      <SavedProfiles />
    </Page>
  );
}
