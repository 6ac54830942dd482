import type { ReactNode } from 'react';

export type Fact = [label: string, value: ReactNode];

/** A fact without a value is left out. */
export function Facts({ facts }: { facts: readonly Fact[] }): ReactNode {
  return (
    <dl className="facts">
      {facts.map(
        ([label, value], index) =>
          (value || value === 0) && (
            <div key={index}>
              <dt>{label}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
