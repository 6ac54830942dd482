import { type ReactNode, useState } from 'react';
import { useParams } from 'react-router';
import { useList } from '../../api/queries';
import type { Forecast } from '../../api/types';
import { DAY_MS, isoOf } from '../../format/dates';
import { useAddress } from '../../ui/address';
import { Card } from '../../ui/card';
import { type Choice, Select } from '../../ui/fields';
import { List } from '../../ui/list';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import { Tabs } from '../../ui/tabs';
import { DistributorFilter } from '../names';
import { FORECAST_WORDS, useForecastColumns } from './forecast-columns';

const TABS = Object.entries(FORECAST_WORDS).map(([kind, { tab }]): Choice => [`/coming/${kind}`, tab]);
const HORIZONS = ['7', '30', '90', '365'].map((days): Choice => [days, `${days} days`]);

export function ForecastsPage(): ReactNode {
  const { kind } = useParams();
  const [{ days: wanted, distributor }, change] = useAddress();
  const days = HORIZONS.find(([choice]) => choice === wanted)?.[0] ?? '30';
  const [now] = useState(Date.now);
  const list = useList<Forecast>('/forecasts', { kind, distributor, before: isoOf(now + Number(days) * DAY_MS) });
  return (
    <Page
      title="Coming up"
      back={['Today', '/']}
      about="What will happen if nothing more reaches these accounts, soonest first."
    >
      <Tabs label="Kinds of forecast" tabs={[['/coming', 'All'], ...TABS]} />
      <div className="filters">
        <Select
          label="Within"
          choices={HORIZONS}
          value={days}
          onChange={({ target }) => change({ days: target.value })}
        />
        <DistributorFilter />
      </div>
      <Card>
        <List
          label="Forecasts"
          list={list}
          columns={useForecastColumns()}
          empty={<Empty title={`None in the next ${days} days`} />}
        />
      </Card>
    </Page>
  );
}
