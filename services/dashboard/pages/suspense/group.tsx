import type { ReactNode } from 'react';
import { capitalised, counted, titleOf } from '../../../../domain/words';
import { useList } from '../../api/queries';
import type { SuspenseGroup, SuspenseItem } from '../../api/types';
import { dayText } from '../../format/dates';
import { Opener } from '../../forms/opener';
import { Card } from '../../ui/card';
import { Dialog } from '../../ui/dialog';
import { Facts } from '../../ui/facts';
import { List } from '../../ui/list';
import { Empty } from '../../ui/states';
import { Time } from '../../ui/time';
import type { Settling } from './settling';

const REMEDIES: Record<string, string> = {
  'unknown-account': 'Open the account, and these are retried by themselves.',
  'unknown-sim': 'Attach the SIM, dated before its usage, and these are retried by themselves.',
  'no-rate': 'Publish a rate for the service, then retry.',
  'invalid-command': 'These must be put right at their source and sent again.',
  'future-dated': 'Retry once their time has come, unless the date is wrong.',
  'id-conflict': 'Another record has the same id. Send it again under a new one.',
};

function Record({ item }: { item: SuspenseItem }): ReactNode {
  return (
    <Opener label={item.id ?? 'Unreadable'} small>
      {(close) => (
        <Dialog title={item.id ?? 'An unreadable record'} onClose={close} broad>
          <Facts
            facts={[
              ['Refused because', item.message],
              ['Received', <Time at={item.receivedAt} />],
              ['Sent by', item.sender],
              ['From', item.source],
            ]}
          />
          <pre>{item.raw ?? JSON.stringify(item.record, null, 2)}</pre>
        </Dialog>
      )}
    </Opener>
  );
}

/** The open items that were refused for one reason. Without `settling` they can only be read. */
export function Group({
  group: { code, count, oldestAt },
  settling,
}: {
  group: SuspenseGroup;
  settling?: Settling;
}): ReactNode {
  const list = useList<SuspenseItem>('/suspense', { code, order: 'desc', limit: 5 });
  const actions = settling && (
    <>
      <button className="button" onClick={() => settling.retry({ code })}>
        Retry all
      </button>
      <button className="button" onClick={() => settling.dismiss({ code })}>
        Dismiss all
      </button>
    </>
  );
  return (
    <Card
      title={titleOf(code)}
      about={`${counted(count, 'record')} since ${dayText(oldestAt)}. ${REMEDIES[code] ?? ''}`}
      actions={actions}
    >
      <div className="even">
        <List
          label={titleOf(code)}
          list={list}
          empty={<Empty title="None is left" />}
          columns={[
            { title: 'Received', wide: true, cell: ({ receivedAt }) => <Time at={receivedAt} /> },
            {
              title: 'Record',
              cell: (item) => (
                <>
                  <Record item={item} />
                  <span className="sub">{item.account ?? item.sim}</span>
                </>
              ),
            },
            { title: 'Reason', wide: true, cell: ({ message }) => capitalised(message) },
            settling !== undefined && {
              title: 'Actions',
              figure: true,
              cell: ({ item }) => (
                <span className="buttons">
                  <button className="link" onClick={() => settling.retry({ items: [item] })}>
                    Retry
                  </button>
                  <button className="link" onClick={() => settling.dismiss({ items: [item] })}>
                    Dismiss
                  </button>
                </span>
              ),
            },
          ]}
        />
      </div>
    </Card>
  );
}
