import type { ReactNode } from 'react';
import { bytesText, titleOf } from '../../../../domain/words';
import type { Account } from '../../api/types';
import { dayText } from '../../format/dates';
import { amountText, isZero, minus, moneyText } from '../../format/figures';
import { Card } from '../../ui/card';
import { Meter } from '../../ui/meter';

/** How far the account has come towards its minimum, allowance or capacity. */
export function Progress({ account }: { account: Account }): ReactNode {
  const { unit, minimum, minimumLeft, periodEnd, allowance, allowanceLeft, networks = {}, excess = {} } = account;
  const towards = (whole: string, left: string): { used: number; of: number; figures: string } => {
    const used = minus(whole, left);
    return { used: Number(used), of: Number(whole), figures: `${amountText(used, unit)} of ${moneyText(whole, unit)}` };
  };
  if (minimum && minimumLeft && periodEnd) {
    const note = isZero(minimumLeft)
      ? 'The minimum is met, so nothing will be written off.'
      : `${moneyText(minimumLeft, unit)} more must be used by ${dayText(periodEnd)}. Any shortfall is written off from the balance.`;
    return (
      <Card title="This period" padded>
        <Meter label="Minimum" {...towards(minimum, minimumLeft)} tone={isZero(minimumLeft) && 'good'} note={note} />
      </Card>
    );
  }
  if (allowance && allowanceLeft && !isZero(allowance)) {
    const note = isZero(allowanceLeft)
      ? 'Used up: further usage is billed at run-on rates.'
      : 'What is unused when the month ends is lost.';
    return (
      <Card title="This month" padded>
        <Meter
          label="Allowance"
          {...towards(allowance, allowanceLeft)}
          tone={isZero(allowanceLeft) && 'warn'}
          note={note}
        />
      </Card>
    );
  }
  if (Object.keys(networks).length === 0) return null;
  return (
    <Card title="Capacity this month" padded>
      {Object.entries(networks).map(([network, { usedBytes, capacityBytes }]) => {
        const over = excess[network];
        return (
          <Meter
            key={network}
            label={titleOf(network)}
            used={usedBytes}
            of={capacityBytes}
            figures={`${bytesText(usedBytes)} of ${bytesText(capacityBytes)}`}
            tone={over && 'warn'}
            note={over && `${bytesText(over.bytes)} over, which costs ${moneyText(over.estimate, unit)} so far.`}
          />
        );
      })}
    </Card>
  );
}
