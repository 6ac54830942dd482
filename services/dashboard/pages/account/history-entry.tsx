import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { titleOf } from '../../../../domain/words';
import { path } from '../../api/client';
import type { Account, AccountEventView } from '../../api/types';
import { dayText } from '../../format/dates';
import { changeText, isZero, moneyText } from '../../format/figures';
import { useIsStaff } from '../../shell/me';
import { useAddress } from '../../ui/address';
import { Badge } from '../../ui/badge';
import { type HistoryRow, correctingOf } from './history-rows';

function differences({ movement }: AccountEventView, { unit, currency }: Account): string {
  const figures = [
    ['balance', movement.balance, unit],
    ['charged', movement.charged, currency],
    ['uncovered', movement.uncovered, unit],
  ] as const;
  const changed = figures.filter(([, amount]) => !isZero(amount));
  return changed.map(([name, amount, its]) => `${name} ${changeText(amount, its)}`).join(', ') || 'no amount changed';
}

/** How the entry came to be where it is, if not in the ordinary way. */
function originOf({ entry, first }: HistoryRow): string | undefined {
  const { replaces, backdate, amendment } = correctingOf(entry);
  return amendment ? 'amendment' : replaces ? 'replacement' : backdate ? 'backdated' : first?.late && 'late';
}

/** The person's own reason says more than the ledger's account of the cause. */
function whyOf(event: AccountEventView, { fate, endedBy, corrections }: HistoryRow): string | null | undefined {
  const reason = endedBy && event === (corrections.at(-1) ?? endedBy) && correctingOf(endedBy).reason;
  return fate && reason ? `${titleOf(fate)}: ${reason}` : event.why;
}

interface Props {
  row: HistoryRow;
  account: Account;
  /** Given if the entry can be corrected. */
  onCorrect?: () => void;
}

/** An entry in words, with its corrections beneath it. Pressing it opens its explanation. */
export function HistoryEntry({ row, account, onCorrect }: Props): ReactNode {
  const { entry, first, corrections, fate, endedBy } = row;
  const [, change] = useAddress();
  const isStaff = useIsStaff();
  const last = corrections.at(-1);
  const outcome = last ? last.correction?.now : first?.outcome;
  const title = (first ?? last)?.title;
  const words = fate ? <s>{title}</s> : title;
  const origin = originOf(row);
  const notes = [
    entry.command?.id,
    ...((last ?? first)?.notes ?? []),
    outcome?.uncovered && `${moneyText(outcome.uncovered, account.unit)} uncovered`,
    origin && first && `entered ${dayText(first.recordedAt)}`,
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
      {origin && <Badge status={origin} />} {fate && <Badge status={fate} />}
      <span className="sub narrow-only">{dayText(entry.at)}</span>
      <span className="sub">
        {notes.filter(Boolean).join(' · ')}
        {entry.import && isStaff && (
          <>
            {' · '}
            <Link to={path`/imports/${entry.import}`}>Its import</Link>
          </>
        )}
        {onCorrect && (
          <>
            {' · '}
            <button
              className="link"
              aria-haspopup="dialog"
              aria-label={`Correct ${entry.command?.id}`}
              onClick={onCorrect}
            >
              Correct…
            </button>
          </>
        )}
      </span>
      {(last || !endedBy ? corrections : [endedBy]).map((event) => (
        <div key={event.revision} className="correction">
          {whyOf(event, row)}
          <span className="sub">
            {[dayText(event.recordedAt), last && differences(event, account)].filter(Boolean).join(' · ')}
          </span>
        </div>
      ))}
    </>
  );
}
