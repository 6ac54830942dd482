import type { ReactNode } from 'react';
import type { Account } from '../../api/types';
import { dayText, daysAway } from '../../format/dates';
import { bytesText, countText, counted, isZero, moneyText } from '../../format/figures';
import { Money } from '../../ui/money';
import { Tile } from '../../ui/tile';
import { nextDateOf } from './next-date';
import { isPresent, useWhen } from './when';

/** The four figures that a caller asks about. */
export function Figures({ account }: { account: Account }): ReactNode {
  const { unit, balance, available, uncovered, minutesLeft, topUpNeeded } = account;
  if (account.networks) return <PoolFigures account={account} />;
  const held = available !== undefined && available !== balance && `${moneyText(available, unit)} after reservations`;
  const needed = topUpNeeded && `Top up ${moneyText(topUpNeeded, unit)} to end the grace`;
  const minutes = typeof minutesLeft === 'number' && `${counted(minutesLeft, 'minute')} to a fixed line`;
  return (
    <div className="tiles">
      {balance === undefined ? (
        <Tile
          label="Allowance left"
          value={<Money amount={account.allowanceLeft} unit={unit} />}
          note="Until the month ends"
        />
      ) : (
        <Tile
          label="Balance"
          value={<Money amount={balance} unit={unit} />}
          note={held || needed || minutes || 'Nothing is reserved'}
        />
      )}
      <DateTile account={account} />
      {balance === undefined ? (
        <Tile label="Subscription" value={<Money amount={account.subscription} unit={unit} />} note="A month" />
      ) : (
        <Tile
          label="Written off"
          value={<Money amount={account.writtenOff} unit={unit} />}
          note="Since it was opened"
        />
      )}
      <Tile
        label="Uncovered"
        value={<Money amount={uncovered} unit={unit} />}
        tone={!isZero(uncovered) && 'warn'}
        note="Usage that nothing could pay"
      />
    </div>
  );
}

function DateTile({ account }: { account: Account }): ReactNode {
  const [label = 'Key date', day] = nextDateOf(account) ?? [];
  const isNow = isPresent(useWhen());
  const note = day ? isNow && daysAway(day) : 'Nothing is running out';
  return (
    <Tile label={label} value={day ? dayText(day) : '–'} tone={Boolean(account.graceThrough) && 'warn'} note={note} />
  );
}

function PoolFigures({
  account: { networks = {}, excessEstimate, currency, sims, packs = [] },
}: {
  account: Account;
}): ReactNode {
  const all = (field: 'usedBytes' | 'capacityBytes'): string =>
    bytesText(Object.values(networks).reduce((bytes, network) => bytes + network[field], 0));
  return (
    <div className="tiles">
      <Tile
        label="Used this month"
        value={all('usedBytes')}
        note={`On ${counted(Object.keys(networks).length, 'network')}`}
      />
      <Tile label="Capacity" value={all('capacityBytes')} note={counted(packs.length, 'running pack')} />
      <Tile
        label="Excess so far"
        value={<Money amount={excessEstimate} unit={currency} />}
        tone={!isZero(excessEstimate) && 'warn'}
        note="Charged when the month ends"
      />
      <Tile label="SIMs" value={countText(sims)} note="Sharing the pool" />
    </div>
  );
}
