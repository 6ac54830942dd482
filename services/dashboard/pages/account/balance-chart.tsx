import type { ReactNode } from 'react';
import { path } from '../../api/client';
import { useGet } from '../../api/queries';
import type { Account, Balances } from '../../api/types';
import { type Bar, BarChart } from '../../charts/bar-chart';
import { type Level, type Mark, StepChart } from '../../charts/step-chart';
import { DAY_MS, monthText, monthsBetween } from '../../format/dates';
import { isZero, total } from '../../format/figures';
import { Card } from '../../ui/card';
import { Empty, Loaded } from '../../ui/states';
import { nextDateOf } from './next-date';
import { isPresent, useWhen } from './when';

const MARKED: Record<string, string> = {
  'period-ended': 'Period end',
  'grace-ended': 'Grace end',
  'validity-ended': 'Validity end',
  'units-expired': 'Lot expiry',
};

function levelsOf({ points }: Balances, until: number): Level[] {
  const levels = points.map(({ day, balance }) => ({ at: Date.parse(day), amount: balance ?? '0' }));
  return [...levels, { at: Math.max(until, levels.at(-1)?.at ?? 0), amount: levels.at(-1)?.amount ?? '0' }];
}

function marksOf({ marks }: Balances, account: Account): Mark[] {
  const past = marks.flatMap(({ at, rule, writtenOff }): Mark[] => {
    const isLoss = !isZero(writtenOff);
    return MARKED[rule]
      ? [
          {
            at: Date.parse(at),
            label: `${MARKED[rule]}${isLoss ? ', with a write-off' : ''}`,
            kind: isLoss ? 'warn' : 'past',
          },
        ]
      : [];
  });
  const [label, day] = nextDateOf(account) ?? [];
  return day ? [...past, { at: Date.parse(day) + DAY_MS, label: `Next: ${label?.toLowerCase()}`, kind: 'next' }] : past;
}

/** For the families without a balance: a pool's gigabytes, or else the rated cost. */
function monthlyUsage({ points }: Balances, isPool: boolean): Bar[] {
  return monthsBetween(points[0]?.day ?? '', points.at(-1)?.day ?? '').map((month) => {
    const own = points.filter(({ day }) => day.startsWith(month));
    const gigabytes = own.reduce((all, { bytes }) => all + bytes, 0) / 2 ** 30;
    return { label: monthText(month), amount: isPool ? gigabytes.toFixed(2) : total(own.map(({ usage }) => usage)) };
  });
}

export function BalanceChart({ account }: { account: Account }): ReactNode {
  const when = useWhen();
  const query = useGet<Balances>(path`/accounts/${account.account}/balances`, { ...when, points: 2000 });
  const [hasBalance, isPool] = [account.balance !== undefined, account.family === 'pool'];
  const title = hasBalance ? 'Balance over time' : 'Usage by month';
  const chartOf = (series: Balances): ReactNode => {
    if (series.points.every(({ balance, records }) => isZero(balance) && records === 0))
      return <Empty title="Nothing to draw yet">The chart starts with the first load or record.</Empty>;
    if (!hasBalance)
      return (
        <BarChart label={title} bars={monthlyUsage(series, isPool)} unit={isPool ? 'GB' : series.unit} height={210} />
      );
    const levels = levelsOf(series, isPresent(when) ? Date.now() : Date.parse(account.asOf));
    return <StepChart label={title} levels={levels} marks={marksOf(series, account)} unit={series.unit} />;
  };
  return (
    <Card title={title} padded>
      <Loaded query={query}>{chartOf}</Loaded>
    </Card>
  );
}
