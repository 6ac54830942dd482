import { type ReactNode, useEffect, useState } from 'react';
import type { SessionView } from '@server/services/core/reports/sessions';
import { sessionNote, sessionQuantity } from '../../../../domain/session-words';
import { capitalised } from '../../../../domain/words';
import { post } from '../../api/client';
import { type ListQuery, useList } from '../../api/queries';
import { FormDialog } from '../../forms/form-dialog';
import { useIsOperator } from '../../shell/me';
import { useAddress } from '../../ui/address';
import { Card } from '../../ui/card';
import { InputFilter } from '../../ui/filters';
import { List } from '../../ui/list';
import { Money } from '../../ui/money';
import { Page } from '../../ui/page';
import { Empty } from '../../ui/states';
import { Time } from '../../ui/time';
import { AccountLink, DistributorFilter } from '../names';

/** Nothing is recorded when a session is abandoned, so the feed of events does not refresh the list for that. */
const REFRESH_MS = 30_000;

function useSessions(filter: Record<string, string | undefined>): ListQuery<SessionView> {
  const list = useList<SessionView>('/sessions', { ...filter, order: 'desc' });
  const { refetch } = list;
  useEffect(() => {
    const timer = setInterval(() => void (document.hidden || refetch()), REFRESH_MS);
    return () => clearInterval(timer);
  }, [refetch]);
  return list;
}

/** The dialog is no part of the table, since what succeeds takes its own row off the screen. */
function useEnding(): { end: (session: SessionView) => void; dialog: ReactNode } {
  const [chosen, end] = useState<SessionView>();
  if (!chosen) return { end, dialog: null };
  const { account, session, service, sim, radius } = chosen;
  const effect = radius?.acctSessionId
    ? `The router at ${radius.address} is asked to disconnect it.`
    : 'It gives its hold back and is granted no more. Whatever it still reports is charged.';
  const send = async (): Promise<string> => {
    const { status }: { status: string } = await post('/sessions/end', { account, session, service });
    return status === 'ended'
      ? 'The session has ended.'
      : "Disconnect requested. The list will show the router's answer.";
  };
  const dialog = (
    <FormDialog
      title={`End the ${service} session of ${sim ?? account}`}
      about={`${effect} To keep it from starting again, suspend the account.`}
      action="End session"
      onClose={() => end(undefined)}
      send={send}
    />
  );
  return { end, dialog };
}

interface TableProps {
  list: ListQuery<SessionView>;
  end: (session: SessionView) => void;
  isOfOneAccount?: boolean;
  empty: ReactNode;
}

function SessionTable({ list, end, isOfOneAccount, empty }: TableProps): ReactNode {
  const isOperator = useIsOperator();
  return (
    <List
      label="Sessions"
      list={list}
      empty={empty}
      columns={[
        !isOfOneAccount && { title: 'Account', cell: ({ account }) => <AccountLink account={account} /> },
        {
          title: 'Session',
          cell: (one) => (
            <>
              <span title={one.session}>{one.sim ?? one.session}</span>
              <span className="sub">
                {capitalised([one.service, one.radius && `through ${one.radius.client}`].filter(Boolean).join(' '))}
                {sessionNote(one) && <strong>{`: ${sessionNote(one)}`}</strong>}
              </span>
            </>
          ),
        },
        { title: 'Started', wide: true, cell: ({ startedAt }) => <Time at={startedAt} /> },
        { title: 'Last report', wide: true, cell: ({ reportedAt }) => <Time at={reportedAt} /> },
        { title: 'Used', figure: true, cell: ({ quantity, total }) => sessionQuantity(quantity, total) },
        {
          title: 'Granted',
          figure: true,
          wide: true,
          cell: ({ quantity, granted }) => sessionQuantity(quantity, granted),
        },
        { title: 'Cost', figure: true, wide: true, cell: ({ cost, unit }) => <Money amount={cost} unit={unit} /> },
        isOperator && {
          title: 'Action',
          cell: (one) => (
            <button
              className="link"
              aria-label={`End the session of ${one.sim ?? one.account}`}
              onClick={() => end(one)}
            >
              End
            </button>
          ),
        },
      ]}
    />
  );
}

export function SessionsPage(): ReactNode {
  const [{ distributor, sim }] = useAddress();
  const list = useSessions({ distributor, sim: sim?.trim() });
  const { end, dialog } = useEnding();
  return (
    <Page title="Sessions" about="Calls and data sessions that are running now, latest first.">
      <div className="filters">
        <InputFilter name="sim" label="SIM" type="search" />
        <DistributorFilter />
      </div>
      <Card>
        <SessionTable
          list={list}
          end={end}
          empty={<Empty title={distributor || sim ? 'No sessions match' : 'No session is running'} />}
        />
      </Card>
      {dialog}
    </Page>
  );
}

/** It draws nothing while the account has no session. */
export function AccountSessions({ account }: { account: string }): ReactNode {
  const list = useSessions({ account });
  const { end, dialog } = useEnding();
  return (
    <>
      {!list.isPlaceholderData && Boolean(list.data?.length) && (
        <Card title="Running sessions">
          <SessionTable list={list} end={end} isOfOneAccount empty={null} />
        </Card>
      )}
      {dialog}
    </>
  );
}
