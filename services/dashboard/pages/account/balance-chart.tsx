import type { ReactNode } from 'react';
import { titleOf } from '../../../../domain/words';
import { path } from '../../api/client';
import { useGet } from '../../api/queries';
import type { Balances, Figure, SummarisedAccount } from '../../api/types';
import { type Bar, BarChart } from '../../charts/bar-chart';
import { type Level, type Mark, StepChart } from '../../charts/step-chart';
import { DAY_MS, monthText, monthsBetween } from '../../format/dates';
import { isZero, total } from '../../format/figures';
import { Card } from '../../ui/card';
import { Empty, Loaded } from '../../ui/states';
import { useRules } from '../names';
import { isPresent, useWhen } from './when';

const MAX_MARKS_OF_A_RULE = 12;

function levelsOf({ points }: Balances, until: number): Level[] {
  const levels = points.map(({ day, balance }) => ({ at: Date.parse(day), amount: balance ?? '0' }));
  return [...levels, { at: Math.max(until, levels.at(-1)?.at ?? 0), amount: levels.at(-1)?.amount ?? '0' }];
}

/** Of the calendar rules, only those that took money are marked if there are many: a monthly one would crowd the chart. */
function marksOf({ marks }: Balances, { label, value: day }: Figure, rules: Record<string, string>): Mark[] {
  const past = marks.flatMap(({ at, rule, writtenOff }): Mark[] => {
    const isLoss = !isZero(writtenOff);
    if (!isLoss && marks.filter((mark) => mark.rule === rule).length > MAX_MARKS_OF_A_RULE) return [];
    const words = `${rules[rule] ?? titleOf(rule)}${isLoss ? ', with a write-off' : ''}`;
    return [{ at: Date.parse(at), label: words, kind: isLoss ? 'warn' : 'past' }];
  });
  return day ? [...past, { at: Date.parse(day) + DAY_MS, label: `Next: ${label.toLowerCase()}`, kind: 'next' }] : past;
}

/** For an account without a balance: gigabytes if its capacity is in bytes, or else the rated cost. */
function monthlyUsage({ points }: Balances, isInBytes: boolean): Bar[] {
  return monthsBetween(points[0]?.day ?? '', points.at(-1)?.day ?? '').map((month) => {
    const own = points.filter(({ day }) => day.startsWith(month));
    const gigabytes = own.reduce((all, { bytes }) => all + bytes, 0) / 2 ** 30;
    return { label: monthText(month), amount: isInBytes ? gigabytes.toFixed(2) : total(own.map(({ usage }) => usage)) };
  });
}

export function BalanceChart({ account }: { account: SummarisedAccount }): ReactNode {
  const when = useWhen();
  const query = useGet<Balances>(path`/accounts/${account.account}/balances`, { ...when, points: 2000 });
  const [hasBalance, isInBytes] = [account.balance !== undefined, account.summary.usageIn === 'bytes'];
  const rules = useRules(account.plan);
  const title = hasBalance ? 'Balance over time' : 'Usage by month';
  const chartOf = (series: Balances): ReactNode => {
    if (series.points.every(({ balance, records }) => isZero(balance) && records === 0))
      return <Empty title="Nothing to draw yet">The chart starts with the first load or record.</Empty>;
    if (!hasBalance)
      return (
        <BarChart
          label={title}
          bars={monthlyUsage(series, isInBytes)}
          unit={isInBytes ? 'GB' : series.unit}
          height={210}
        />
      );
    const levels = levelsOf(series, isPresent(when) ? Date.now() : Date.parse(account.asOf));
    return (
      <StepChart
        label={title}
        levels={levels}
        marks={marksOf(series, account.summary.keyDate, rules)}
        unit={series.unit}
      />
    );
  };
  return (
    <Card title={title} padded>
      <Loaded query={query}>{chartOf}</Loaded>
    </Card>
  );
}
