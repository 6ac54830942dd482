import type { ReactNode } from 'react';
import { counted, secondsText } from '../../../../domain/words';
import type { Forecast, Overview } from '../../api/types';
import { countText, isZero } from '../../format/figures';
import { Amounts } from '../../ui/money';
import { Tile } from '../../ui/tile';

/** The read models are always a moment behind under load. Longer than this is worth a look. */
const SLOW_SECONDS = 10;

function amountsOf({ totals }: Overview['uncovered'], words: string): ReactNode {
  const amounts = totals.filter(({ amount }) => !isZero(amount));
  return amounts.length > 0 && <Amounts amounts={amounts} after={words} />;
}

/** What needs attention, each figure leading to its list. */
export function Attention({
  overview: { forecasts, uncovered, suspense, lag, accounts },
}: {
  overview: Overview;
}): ReactNode {
  const coming = (kind: Forecast['kind'], label: string, words: string): ReactNode => (
    <Tile
      label={label}
      to={`/coming/${kind}`}
      value={countText(forecasts[kind].count)}
      note={
        amountsOf(forecasts[kind], words) ||
        (forecasts[kind].count ? 'In the next 30 days' : 'None in the next 30 days')
      }
    />
  );
  const { overdue, count: requested } = forecasts['activation-due'];
  return (
    <div className="tiles">
      {coming('write-off', 'Write-offs in 30 days', 'at risk')}
      {coming('grace-end', 'Graces ending', 'to top up')}
      {coming('validity-end', 'Validity ending', 'at risk')}
      {coming('excess', 'Pools heading for excess', 'at this pace')}
      <Tile
        label="Overdue activations"
        to="/coming/activation-due"
        value={countText(overdue)}
        tone={overdue > 0 && 'bad'}
        note={`${counted(requested, 'request')} waiting`}
      />
      <Tile
        label="Uncovered usage"
        to="/accounts?uncovered=true&sort=uncovered&order=desc"
        value={countText(uncovered.count)}
        note={amountsOf(uncovered, '') || 'All usage was paid for'}
      />
      {suspense === null ? (
        <Tile
          label="Lapsed accounts"
          to="/accounts?status=lapsed"
          value={countText(accounts.lapsed)}
          note="Barred until topped up"
        />
      ) : (
        <Tile
          label="In suspense"
          to="/suspense"
          value={countText(suspense)}
          tone={suspense > 0 && 'warn'}
          note="Records not yet billed"
        />
      )}
      {lag === null ? (
        <Tile
          label="Lots expiring"
          to="/coming/units-expiry"
          value={countText(forecasts['units-expiry'].count)}
          note="In the next 30 days"
        />
      ) : (
        <Tile
          label="Ingest lag"
          to="/audit"
          value={secondsText(Math.round(lag.projectionSeconds))}
          tone={lag.projectionSeconds > SLOW_SECONDS && 'warn'}
          note={`${counted(lag.projectionPositions, 'event')} behind${lag.kafkaMessages === null ? '' : `, ${countText(lag.kafkaMessages)} in Kafka`}`}
        />
      )}
    </div>
  );
}
