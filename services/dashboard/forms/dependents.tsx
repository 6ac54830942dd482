import type { ReactNode } from 'react';
import { path } from '../api/client';
import { useGet } from '../api/queries';
import type { AccountEventView, List } from '../api/types';
import { timeText } from '../format/dates';
import { countText } from '../format/figures';
import { useCommandEvents } from '../shell/me';
import { Notice } from '../ui/notice';

const MAX_LISTED = 12;

/** The later commands that stand in the way. One that is not among the account's latest is named by its id alone. */
export function Dependents({ account, ids }: { account: string; ids: readonly string[] }): ReactNode {
  const type = useCommandEvents().join(',');
  const events = useGet<List<AccountEventView>>(path`/accounts/${account}/events`, { type, order: 'desc', limit: 200 });
  return (
    <Notice tone="warn">
      Later commands that depend on it:
      <ol>
        {ids.slice(0, MAX_LISTED).map((id) => {
          const event = events.data?.items.find(({ command }) => command?.id === id);
          return <li key={id}>{event ? `${event.title}, ${timeText(event.at)}` : id}</li>;
        })}
      </ol>
      {ids.length > MAX_LISTED && `And ${countText(ids.length - MAX_LISTED)} more.`}
    </Notice>
  );
}
