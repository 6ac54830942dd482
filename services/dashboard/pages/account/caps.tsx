import type { ReactNode } from 'react';
import { bytesText } from '../../../../domain/words';
import type { Account } from '../../api/types';
import { amountText, isZero, moneyText } from '../../format/figures';
import { Card } from '../../ui/card';
import { Facts } from '../../ui/facts';
import { Meter } from '../../ui/meter';

/** The monthly limits beyond which nothing more is granted. */
export function Caps({
  account: { cap, capSpent = '0', capLeft, simCaps = [], currency },
}: {
  account: Account;
}): ReactNode {
  if (!cap && simCaps.length === 0) return null;
  const isReached = isZero(capLeft);
  return (
    <Card title="Caps this month" padded>
      {cap && (
        <Meter
          label="Spending"
          used={Number(capSpent)}
          of={Number(cap)}
          figures={`${amountText(capSpent, currency)} of ${moneyText(cap, currency)}`}
          tone={isReached && 'warn'}
          note={
            isReached
              ? 'Reached: no more usage that would be billed is granted.'
              : 'On usage billed beyond the allowance or capacity.'
          }
        />
      )}
      {simCaps.length > 0 && <Facts facts={simCaps.map(({ sim, bytes }) => [sim, `at most ${bytesText(bytes)}`])} />}
    </Card>
  );
}
