import type { ReactNode } from 'react';
import { DAY_MS, dayText, isoOf, monthText } from '../format/dates';
import { Money } from '../ui/money';
import { Frame } from './frame';

export interface Level {
  at: number;
  amount: string;
}

export interface Mark {
  at: number;
  /** Marks with the same label share a line of the legend. */
  label: string;
  kind: 'past' | 'warn' | 'next';
}

/** A balance, which holds each level until the next. `levels` is in order of time, and not empty. */
export function StepChart({
  label,
  levels,
  marks,
  unit,
}: {
  label: string;
  levels: readonly Level[];
  marks: readonly Mark[];
  unit: string;
}): ReactNode {
  const from = (levels[0] as Level).at;
  const span = Math.max(DAY_MS, ...[...levels, ...marks].map(({ at }) => at - from));
  const shareOf = (at: number): number => Math.max(0, at - from) / span;
  const points = levels.map(({ at, amount }) => ({ share: shareOf(at), value: Number(amount) }));
  const tick = (share: number): { share: number; text: string } => {
    const day = isoOf(from + share * span).slice(0, 10);
    if (span < 500 * DAY_MS) return { share, text: dayText(day) };
    return { share: shareOf(Date.parse(day.slice(0, 7))), text: monthText(day) };
  };
  const caption = (chosen: number): ReactNode => (
    <>
      <strong>
        <Money amount={levels[chosen]?.amount} unit={unit} />
      </strong>{' '}
      <small>{dayText(isoOf((levels[chosen] as Level).at))}</small>
    </>
  );
  return (
    <div>
      <Frame label={label} height={210} points={points} tick={tick} caption={caption}>
        {({ x, y, top }, chosen) => {
          const line = `M${x(0)} ${y(0)}${points.map(({ share, value }) => `H${x(share)}V${y(value)}`).join('')}`;
          const { share = 0, value = 0 } = points[chosen] ?? {};
          return (
            <>
              <path className="area" d={`${line}V${y(0)}Z`} />
              {marks.map((mark, index) => (
                <g key={index} className={`mark ${mark.kind}`}>
                  <title>{`${mark.label}, ${dayText(isoOf(mark.at - 1))}`}</title>
                  <line x1={x(shareOf(mark.at))} x2={x(shareOf(mark.at))} y1={top} y2={y(0)} />
                  <circle cx={x(shareOf(mark.at))} cy={top} r={3.5} />
                </g>
              ))}
              <path className="line" d={line} />
              <circle className="dot" cx={x(share)} cy={y(value)} r={5} />
            </>
          );
        }}
      </Frame>
      <div className="row legend">
        {[...new Map(marks.map((mark) => [mark.label, mark])).values()].map((mark) => (
          <small key={mark.label} className={`mark ${mark.kind}`}>
            {mark.label}
          </small>
        ))}
      </div>
    </div>
  );
}
