import { type ReactNode, use, useState } from 'react';
import { STREAM_KINDS } from '../../../../domain/events/streams';
import { titleOf } from '../../../../domain/words';
import { useList } from '../../api/queries';
import type { EventView } from '../../api/types';
import { timeText } from '../../format/dates';
import { FormsContext } from '../../shell/me';
import { useAddress } from '../../ui/address';
import { Card } from '../../ui/card';
import { Dialog } from '../../ui/dialog';
import type { Choice } from '../../ui/fields';
import { InputFilter, SelectFilter } from '../../ui/filters';
import { List } from '../../ui/list';
import { Empty } from '../../ui/states';
import type { Column } from '../../ui/table';
import { Time } from '../../ui/time';
import { AccountLink } from '../names';
import { AuditPage } from './audit-page';

const KINDS = STREAM_KINDS.map((kind): Choice => [kind, titleOf(kind)]);
/** Suggested beside the events of the commands. */
const OTHER_TYPES = ['outcome-corrected', 'plan-published', 'key-created'];

/** The streams of PINs and of suspense are named by a hash, which tells a reader nothing. */
function subjectOf({ kind, subject }: EventView): ReactNode {
  if (kind === 'account') return <AccountLink account={subject} />;
  return kind === 'distributor' || kind === 'sim' ? subject : <span className="muted">{titleOf(kind)}</span>;
}

export function EventLogPage(): ReactNode {
  const [{ account, kind, type, by, id, from, to }] = useAddress();
  const list = useList<EventView>('/events', { account, kind, type, by, id, from, to, order: 'desc' });
  const types = [...use(FormsContext).map(({ event }) => event), ...OTHER_TYPES].sort();
  const [opened, open] = useState<EventView>();
  const columns: Column<EventView>[] = [
    { title: 'Recorded', wide: true, cell: ({ recordedAt }) => <Time at={recordedAt} /> },
    {
      title: 'Event',
      cell: (event) => (
        <>
          <button className="link entry" aria-haspopup="dialog" onClick={() => open(event)}>
            {titleOf(event.type)}
          </button>
          <span className="sub narrow-only">{timeText(event.recordedAt)}</span>
          <span className="sub">{event.words}</span>
        </>
      ),
    },
    { title: 'About', cell: subjectOf },
    { title: 'Took effect', wide: true, cell: ({ at }) => <Time at={at} /> },
    { title: 'Sender', wide: true, cell: (event) => event.by },
  ];
  return (
    <AuditPage>
      <div className="filters tight" role="search">
        <InputFilter name="account" label="Account" />
        <SelectFilter name="kind" label="Stream" choices={KINDS} />
        <InputFilter name="type" label="Type" list="event-types" />
        <InputFilter name="id" label="Command id" />
        <InputFilter name="by" label="Sender" />
        <InputFilter name="from" label="Recorded from" type="date" />
        <InputFilter name="to" label="Recorded to" type="date" />
        <datalist id="event-types">
          {types.map((each) => (
            <option key={each} value={each} />
          ))}
        </datalist>
      </div>
      <Card>
        <List
          label="Events"
          list={list}
          columns={columns}
          empty={<Empty title="No event matches">Names, types and ids must be given whole.</Empty>}
        />
      </Card>
      {opened && (
        <Dialog title={titleOf(opened.type)} onClose={() => open(undefined)} broad>
          <pre tabIndex={0}>{JSON.stringify(opened, null, 2)}</pre>
        </Dialog>
      )}
    </AuditPage>
  );
}
