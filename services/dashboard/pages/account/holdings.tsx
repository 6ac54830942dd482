import type { ReactNode } from 'react';
import type { Account } from '../../api/types';
import { dayText } from '../../format/dates';
import { amountText, moneyText } from '../../format/figures';
import { Card } from '../../ui/card';
import { Facts } from '../../ui/facts';
import { Meter } from '../../ui/meter';

/** The account's lots and packs, where it has any. */
export function Holdings({ account: { lots = [], packs = [], unit } }: { account: Account }): ReactNode {
  return (
    <>
      {lots.length > 0 && (
        <Card title="Lots" about="Usage drains the oldest first." padded>
          {lots.map(({ lot, voucher, loadedOn, units, left, expiresOn }) => (
            <Meter
              key={lot}
              label={`Lot ${lot}`}
              used={Number(left)}
              of={Number(units)}
              figures={`${amountText(left, unit)} of ${amountText(units, unit)} left`}
              note={`${voucher ?? 'An adjustment'}, loaded ${dayText(loadedOn)}${expiresOn ? `, expires ${dayText(expiresOn)}` : ''}`}
            />
          ))}
        </Card>
      )}
      {packs.length > 0 && (
        <Card title="Packs" padded>
          <Facts
            facts={packs.map(({ resource, pack, fee, termEnd }) => [
              resource,
              <>
                {pack}
                <span className="sub">{`${moneyText(fee, unit)} a month${termEnd ? `, until ${dayText(termEnd)}` : ''}`}</span>
              </>,
            ])}
          />
        </Card>
      )}
    </>
  );
}
