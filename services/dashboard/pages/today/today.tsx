import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { counted } from '../../../../domain/words';
import { useGet } from '../../api/queries';
import type { Overview } from '../../api/types';
import { dayText } from '../../format/dates';
import { countText } from '../../format/figures';
import { Card } from '../../ui/card';
import { Page } from '../../ui/page';
import { Empty, Loaded } from '../../ui/states';
import { FindAccount } from '../accounts/find-account';
import { Attention } from './attention';
import { Soonest } from './soonest';
import { Trends } from './trends';

const accountCount = ({ accounts }: Overview): number => Object.values(accounts).reduce((all, count) => all + count);

export function TodayPage(): ReactNode {
  const overview = useGet<Overview>('/overview');
  const { data } = overview;
  const about =
    data &&
    `${dayText(data.now)} · ${counted(accountCount(data), 'account')}, ${countText(data.accounts.active)} active`;
  return (
    <Page title="Today" about={about} actions={<FindAccount />}>
      {data && accountCount(data) === 0 && (
        <Card>
          <Empty title="There are no accounts yet">
            They appear here once a <Link to="/distributors">distributor</Link> has an{' '}
            <Link to="/accounts">account</Link>.
          </Empty>
        </Card>
      )}
      <Loaded query={overview}>{(figures) => <Attention overview={figures} />}</Loaded>
      <Trends />
      <Soonest />
    </Page>
  );
}
