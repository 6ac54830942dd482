/** Draws what an account's family says of it. */
import type { ReactNode } from 'react';
import type { AccountSummary } from '../../api/types';
import { daysAway } from '../../format/dates';
import { Card } from '../../ui/card';
import { type Fact, Facts } from '../../ui/facts';
import { FigureValue } from '../../ui/figure-value';
import { Meter } from '../../ui/meter';
import { Tile } from '../../ui/tile';
import { isPresent, useWhen } from './when';

export function Figures({ summary }: { summary: AccountSummary }): ReactNode {
  const isNow = isPresent(useWhen());
  return (
    <div className="tiles">
      {summary.figures.map((figure, index) => {
        const { label, kind, value, note, tone } = figure;
        const away = isNow && kind === 'day' && value && daysAway(value);
        return (
          <Tile key={index} label={label} value={<FigureValue figure={figure} />} note={note ?? away} tone={tone} />
        );
      })}
    </div>
  );
}

export function factOf({ label, value, note }: AccountSummary['details'][number]): Fact {
  return [
    label,
    <>
      {value}
      {note && <span className="sub">{note}</span>}
    </>,
  ];
}

export function Panels({ summary }: { summary: AccountSummary }): ReactNode {
  return summary.panels.map(({ title, about, meters = [], facts = [] }) => (
    <Card key={title} title={title} about={about} padded>
      {meters.map((meter) => (
        <Meter key={meter.label} {...meter} />
      ))}
      {facts.length > 0 && <Facts facts={facts.map(factOf)} />}
    </Card>
  ));
}
