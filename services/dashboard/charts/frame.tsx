/** What the charts share: size, axes, and a point chosen by pointer or arrow keys. Floats here only place marks. */
import { type KeyboardEvent, type ReactNode, useLayoutEffect, useRef, useState } from 'react';
import type { Tone } from '../ui/badge';

const MARGIN = { top: 10, right: 6, bottom: 22, left: 38 };
const LABEL_WIDTH = 84;
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 2 });

export interface Scales {
  /** From a share of the width, 0 to 1. */
  x: (share: number) => number;
  y: (value: number) => number;
  top: number;
}

interface Props {
  label: string;
  tone?: Tone;
  height: number;
  points: readonly { share: number; value: number }[];
  /** Of `count` labels on the horizontal axis, that at about this share of it, and where exactly it belongs. */
  tick: (share: number, count: number) => { share: number; text: string };
  caption: (chosen: number) => ReactNode;
  children: (scales: Scales, chosen: number) => ReactNode;
}

/** Round values that span the figures and zero. */
function gridValues(values: readonly number[]): number[] {
  const [low, high] = [Math.min(0, ...values), Math.max(1, ...values)];
  const magnitude = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = magnitude * ([1, 2, 2.5, 5].find((factor) => factor * magnitude * 4 >= high - low) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

export function Frame({ label, tone, height, points, tick, caption, children }: Props): ReactNode {
  const figure = useRef<HTMLElement>(null);
  const [width, setWidth] = useState(300);
  const [pointed, point] = useState<number>();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry?.contentRect.width || 300));
    observer.observe(figure.current as HTMLElement);
    return () => observer.disconnect();
  }, []);

  const chosen = Math.min(pointed ?? Infinity, points.length - 1);
  const grid = gridValues(points.map(({ value }) => value));
  const [low, high] = [grid[0] as number, grid.at(-1) as number];
  const span = width - MARGIN.left - MARGIN.right;
  const x = (share: number): number => MARGIN.left + share * span;
  const y = (value: number): number =>
    MARGIN.top + ((high - value) / (high - low)) * (height - MARGIN.top - MARGIN.bottom);
  const tickCount = Math.max(2, Math.min(6, Math.floor(span / LABEL_WIDTH)));
  const ticks = Array.from({ length: tickCount }, (_, index) => tick((index + 0.5) / tickCount, tickCount));

  const pointAt = (left: number): void => {
    const distances = points.map(({ share }) => Math.abs(x(share) - left));
    point(distances.lastIndexOf(Math.min(...distances)));
  };
  const step = ({ key }: KeyboardEvent): void => {
    if (key === 'ArrowLeft') point(Math.max(0, chosen - 1));
    if (key === 'ArrowRight') point(chosen + 1);
  };
  return (
    <figure ref={figure} className={`chart ${tone ?? ''}`}>
      <figcaption aria-live={pointed === undefined ? 'off' : 'polite'}>{caption(chosen)}</figcaption>
      <svg
        height={height}
        role="img"
        aria-label={`${label}. The arrow keys read out each figure.`}
        tabIndex={0}
        onKeyDown={step}
        onBlur={() => point(undefined)}
        onPointerMove={({ clientX, currentTarget }) => pointAt(clientX - currentTarget.getBoundingClientRect().left)}
        onPointerLeave={() => point(undefined)}
      >
        {grid.map((value) => (
          <g key={value}>
            <line className="grid" x1={x(0)} x2={x(1)} y1={y(value)} y2={y(value)} />
            <text x={x(0) - 7} y={y(value) + 4} textAnchor="end">
              {compact.format(value)}
            </text>
          </g>
        ))}
        {ticks.map(({ share, text }, index) => (
          <text key={index} x={Math.min(x(share), width - LABEL_WIDTH / 3)} y={height - 4} textAnchor="middle">
            {text !== ticks[index - 1]?.text && text}
          </text>
        ))}
        {children({ x, y, top: MARGIN.top }, chosen)}
      </svg>
    </figure>
  );
}
