import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useAll } from '../../api/queries';
import type { Total } from '../../api/types';
import { BarChart } from '../../charts/bar-chart';
import { DAY_MS, dayText, isoOf, monthFromNow, monthText } from '../../format/dates';
import { isZero } from '../../format/figures';
import { useAddress } from '../../ui/address';
import { Card } from '../../ui/card';
import { Segments } from '../../ui/segments';
import { Empty, Loaded } from '../../ui/states';

const SPANS = [
  ['30d', '30 days'],
  ['12m', '12 months'],
  ['24m', '2 years'],
] as const;

const SERIES = [
  ['usage', 'Usage', undefined],
  ['topUps', 'Top-ups', 'good'],
  ['writeOffs', 'Write-offs', 'warn'],
] as const;

/** One plan's units are not another's. */
const unitOf = ({ unit, plan }: Total): string => (plan === undefined ? unit : `${plan} ${unit}`);

/** The days or months of a span, ending with the present one. */
function periodsOf(span: string): string[] {
  const length = span === '30d' ? 30 : span === '24m' ? 24 : 12;
  const ago = (count: number): string =>
    span === '30d' ? isoOf(Date.now() - count * DAY_MS).slice(0, 10) : monthFromNow(-count);
  return Array.from({ length }, (_, index) => ago(length - 1 - index));
}

/** One unit at a time, so that no bar mixes currencies. */
export function Trends(): ReactNode {
  const [{ span = '12m', unit: wanted }, change] = useAddress();
  const periods = periodsOf(span);
  const isDaily = span === '30d';
  const totals = useAll<Total>('/totals', {
    by: isDaily ? 'day' : 'month',
    from: isDaily ? periods[0] : `${periods[0]}-01`,
  });
  const units = [...new Set(totals.data?.filter(hasAmount).map(unitOf))].sort();
  const unit = units.find((each) => each === wanted) ?? units[0];
  const actions = (
    <>
      {unit && (
        <select aria-label="Unit" value={unit} onChange={({ target }) => change({ unit: target.value })}>
          {units.map((each) => (
            <option key={each}>{each}</option>
          ))}
        </select>
      )}
      <Segments label="Span" choices={SPANS} value={span} onChange={(to) => change({ span: to })} />
    </>
  );
  const chartsOf = (rows: Total[], shown: string): ReactNode =>
    SERIES.map(([field, title, tone]) => {
      const bars = periods.map((period, index) => ({
        label: isDaily ? dayText(period).slice(0, -5) : monthText(period),
        note: index === periods.length - 1 ? 'so far' : undefined,
        amount: rows.find((row) => row.period === period && unitOf(row) === shown)?.[field] ?? '0',
      }));
      return (
        <div key={field}>
          <h3>{field === 'writeOffs' ? <Link to="/write-offs">{title} ›</Link> : title}</h3>
          <BarChart
            label={`${title} in ${shown}`}
            bars={bars}
            unit={shown.endsWith(' units') ? 'units' : shown}
            tone={tone}
            height={130}
          />
        </div>
      );
    });
  return (
    <Card title="Over time" actions={actions} padded>
      <Loaded query={totals}>
        {(rows) =>
          unit ? <div className="columns">{chartsOf(rows, unit)}</div> : <Empty title="Nothing happened in this span" />
        }
      </Loaded>
    </Card>
  );
}

/** A pool's records cost nothing by themselves, so its currency has nothing to draw. */
function hasAmount({ usage, topUps, writeOffs }: Total): boolean {
  return ![usage, topUps, writeOffs].every(isZero);
}
