import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { get } from '../../api/client';
import type { Forecast, List } from '../../api/types';
import { DAY_MS, isoOf } from '../../format/dates';
import { Card } from '../../ui/card';
import { Empty, Loaded } from '../../ui/states';
import { Table } from '../../ui/table';
import { useForecastColumns } from './forecast-columns';

/** An activation that is due loses nobody anything, and would crowd these out. */
const LOSSES: Forecast['kind'][] = ['write-off', 'grace-end', 'validity-end', 'units-expiry', 'excess'];
const SHOWN = 10;

async function soonestLosses(): Promise<Forecast[]> {
  const before = isoOf(Date.now() + 30 * DAY_MS);
  const lists = await Promise.all(
    LOSSES.map((kind) => get<List<Forecast>>('/forecasts', { kind, before, limit: SHOWN })),
  );
  return lists
    .flatMap(({ items }) => items)
    .sort((a, b) => Date.parse(a.at) - Date.parse(b.at))
    .slice(0, SHOWN);
}

export function Soonest(): ReactNode {
  const forecasts = useQuery({ queryKey: ['soonest'], queryFn: soonestLosses });
  const columns = useForecastColumns();
  return (
    <Card title="Next to lose money or service" actions={<Link to="/coming">See all</Link>}>
      <Loaded query={forecasts}>
        {(rows) =>
          rows.length > 0 ? (
            <Table label="Soonest losses" columns={columns} rows={rows} />
          ) : (
            <Empty title="Nobody, in the next 30 days" />
          )
        }
      </Loaded>
    </Card>
  );
}
