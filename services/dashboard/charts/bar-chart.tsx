import type { ReactNode } from 'react';
import type { Tone } from '../ui/badge';
import { Money } from '../ui/money';
import { Frame } from './frame';

export interface Bar {
  label: string;
  amount: string;
  note?: string;
}

const WIDEST_BAR = 36;

/** `bars` must not be empty, and all are in the one unit. */
export function BarChart({
  label,
  bars,
  unit,
  tone,
  height = 140,
}: {
  label: string;
  bars: readonly Bar[];
  unit: string;
  tone?: Tone;
  height?: number;
}): ReactNode {
  const points = bars.map(({ amount }, index) => ({ share: (index + 0.5) / bars.length, value: Number(amount) }));
  const tick = (share: number, count: number): { share: number; text: string } => {
    const stride = Math.ceil(bars.length / count);
    const index = Math.floor(share * count) * stride + Math.floor(stride / 2);
    return { share: (index + 0.5) / bars.length, text: bars[index]?.label ?? '' };
  };
  const caption = (chosen: number): ReactNode => (
    <>
      <strong>
        <Money amount={bars[chosen]?.amount} unit={unit} />
      </strong>{' '}
      <small>
        {bars[chosen]?.label} {bars[chosen]?.note}
      </small>
    </>
  );
  return (
    <Frame label={label} tone={tone} height={height} points={points} tick={tick} caption={caption}>
      {({ x, y }, chosen) => {
        const width = Math.max(1, Math.min(WIDEST_BAR, (0.7 * (x(1) - x(0))) / bars.length));
        return points.map(({ share, value }, index) => (
          <rect
            key={index}
            className={index === chosen ? 'bar chosen' : 'bar'}
            x={x(share) - width / 2}
            y={y(Math.max(0, value))}
            width={width}
            height={Math.abs(y(value) - y(0))}
            rx={1.5}
          />
        ));
      }}
    </Frame>
  );
}
