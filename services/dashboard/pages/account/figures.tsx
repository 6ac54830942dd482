import type { ReactNode } from 'react';
import { bytesText, counted } from '../../../../domain/words';
import type { Account } from '../../api/types';
import { dayText, daysAway } from '../../format/dates';
import { countText, isZero, moneyText } from '../../format/figures';
import { Money } from '../../ui/money';
import { Tile } from '../../ui/tile';
import { nextDateOf } from './next-date';
import { isPresent, useWhen } from './when';

/** The figures that a caller asks about. Each is shown if the account has it, whatever its family. */
export function Figures({ account }: { account: Account }): ReactNode {
  const { unit, balance, uncovered, networks } = account;
  const tile = (label: string, amount: string | null | undefined, note: string, isAmiss = false): ReactNode =>
    amount !== undefined && (
      <Tile label={label} value={<Money amount={amount} unit={unit} />} note={note} tone={isAmiss && 'warn'} />
    );
  if (networks) return <CapacityFigures account={account} />;
  return (
    <div className="tiles">
      {tile('Balance', balance, balanceNote(account))}
      {tile('Allowance left', account.allowanceLeft, 'Until the month ends')}
      <DateTile account={account} />
      {tile('Subscription', account.subscription, 'A month')}
      {balance !== undefined && tile('Written off', account.writtenOff, 'Since it was opened')}
      {tile('Uncovered', uncovered, 'Usage that nothing could pay', !isZero(uncovered))}
    </div>
  );
}

function balanceNote({ unit, balance, available, minutesLeft, topUpNeeded }: Account): string {
  if (available !== undefined && available !== balance) return `${moneyText(available, unit)} after what is held`;
  if (topUpNeeded) return `Top up ${moneyText(topUpNeeded, unit)} to end the grace`;
  return typeof minutesLeft === 'number' ? `${counted(minutesLeft, 'minute')} to a fixed line` : 'Nothing is held';
}

function DateTile({ account }: { account: Account }): ReactNode {
  const [label = 'Key date', day] = nextDateOf(account) ?? [];
  const isNow = isPresent(useWhen());
  const note = day ? isNow && daysAway(day) : 'Nothing is running out';
  return (
    <Tile label={label} value={day ? dayText(day) : '–'} tone={Boolean(account.graceThrough) && 'warn'} note={note} />
  );
}

function CapacityFigures({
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
