import type { ReactNode } from 'react';
import { amountText, isNegative, isZero } from '../format/figures';

interface Props {
  amount: string | null | undefined;
  unit: string | null | undefined;
  /** A movement: shown with its sign, and left out if it is nothing. */
  signed?: boolean;
}

export function Money({ amount, unit, signed }: Props): ReactNode {
  if (!amount || !unit || (signed && isZero(amount))) return <span className="muted">–</span>;
  const isGain = signed && !isNegative(amount);
  return (
    <span className={isGain ? 'money gain' : 'money'}>
      {`${isGain ? '+' : ''}${amountText(amount, unit)}`} <small>{unit}</small>
    </span>
  );
}

/** Side by side, since currencies are never added together. */
export function Amounts({
  amounts,
  after,
}: {
  /** Units differ in worth from plan to plan, and so come with the plan's name. */
  amounts: readonly { amount: string; unit: string; plan?: string | null }[];
  after?: string;
}): ReactNode {
  return (
    <span className="amounts">
      {amounts.map(({ amount, unit, plan }, index) => (
        <Money key={index} amount={amount} unit={plan ? `${unit} on ${plan}` : unit} />
      ))}
      {after}
    </span>
  );
}
