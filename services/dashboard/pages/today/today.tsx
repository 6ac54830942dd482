import { type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import { useGet } from '../../api/queries';
import type { Forecast, List, Overview } from '../../api/types';
import { DAY_MS, dayText, isoOf } from '../../format/dates';
import { counted } from '../../format/figures';
import { Card } from '../../ui/card';
import { Page } from '../../ui/page';
import { Empty, Loaded } from '../../ui/states';
import { Table } from '../../ui/table';
import { FindAccount } from '../accounts/find-account';
import { Attention } from './attention';
import { useForecastColumns } from './forecast-columns';
import { Trends } from './trends';

const accountCount = ({ accounts }: Overview): number => Object.values(accounts).reduce((all, count) => all + count);

export function TodayPage(): ReactNode {
  const overview = useGet<Overview>('/overview');
  const { data } = overview;
  const about =
    data && `${dayText(data.now)} · ${counted(accountCount(data), 'account')}, ${data.accounts.active} active`;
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

function Soonest(): ReactNode {
  const [before] = useState(() => isoOf(Date.now() + 30 * DAY_MS));
  const forecasts = useGet<List<Forecast>>('/forecasts', { before, limit: 10 });
  const columns = useForecastColumns();
  return (
    <Card title="Next to lose money or service" actions={<Link to="/coming">See all</Link>}>
      <Loaded query={forecasts}>
        {({ items }) =>
          items.length > 0 ? (
            <Table label="Soonest forecasts" columns={columns} rows={items} />
          ) : (
            <Empty title="Nothing is due in the next 30 days" />
          )
        }
      </Loaded>
    </Card>
  );
}
