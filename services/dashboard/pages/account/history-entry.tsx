import type { ReactNode } from 'react';
import type { Account, AccountEventView } from '../../api/types';
import { dayText } from '../../format/dates';
import { isNegative, isZero, moneyText } from '../../format/figures';
import { useAddress } from '../../ui/address';
import { Badge } from '../../ui/badge';
import { correctionWords, entryWords, outcomeWords } from './entry-words';
import type { HistoryRow } from './history-rows';

function differences({ movement }: AccountEventView, { unit, currency }: Account): string {
  const figures = [
    ['balance', movement.balance, unit],
    ['charged', movement.charged, currency],
    ['uncovered', movement.uncovered, unit],
  ] as const;
  const changed = figures.filter(([, amount]) => !isZero(amount));
  return (
    changed
      .map(([name, amount, its]) => `${name} ${isNegative(amount) ? '' : '+'}${moneyText(amount, its)}`)
      .join(', ') || 'no amount changed'
  );
}

/** An entry in words, with its corrections beneath it. Pressing it opens its explanation. */
export function HistoryEntry({
  row: { entry, first, corrections },
  account,
}: {
  row: HistoryRow;
  account: Account;
}): ReactNode {
  const [, change] = useAddress();
  const last = corrections.at(-1);
  const outcome = last ? last.correction?.now : first?.outcome;
  const words = entryWords(entry, first?.type ?? entry.command?.type ?? '');
  const notes = [
    entry.command?.type === 'rate-usage' && entry.command.id,
    ...outcomeWords(outcome),
    outcome?.uncovered && `${moneyText(outcome.uncovered, account.unit)} uncovered`,
    first?.late && `arrived ${dayText(first.recordedAt)}`,
  ];
  const revision = (first?.outcome ? first : last)?.revision;
  return (
    <>
      {revision === undefined ? (
        words
      ) : (
        <button className="link entry" aria-haspopup="dialog" onClick={() => change({ explain: String(revision) })}>
          {words}
        </button>
      )}{' '}
      {first?.late && <Badge status="late" />} {last?.type === 'usage-reversed' && <Badge status="reversed" />}
      <span className="sub narrow-only">{dayText(entry.at)}</span>
      <span className="sub">{notes.filter(Boolean).join(' · ')}</span>
      {corrections.map((event) => (
        <div key={event.revision} className="correction">
          {correctionWords(event)}
          <span className="sub">{`${dayText(event.recordedAt)} · ${differences(event, account)}`}</span>
        </div>
      ))}
    </>
  );
}
