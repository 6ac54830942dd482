import type { ReactNode } from 'react';
import { capitalised } from '../../../../domain/words';
import { path } from '../../api/client';
import { useList } from '../../api/queries';
import type { InvoiceRecord } from '../../api/types';
import { Card } from '../../ui/card';
import { Dialog } from '../../ui/dialog';
import { List } from '../../ui/list';
import { Money } from '../../ui/money';
import { Empty } from '../../ui/states';
import { Day } from '../../ui/time';
import { AccountLink } from '../names';

interface Props {
  /** The invoice's, in the API. */
  url: string;
  line: string;
  currency: string;
  onClose: () => void;
}

function recordOf({ account, revision, id, event, description }: InvoiceRecord): ReactNode {
  if (revision === null || event === 'charge-added') return capitalised(description);
  return (
    <>
      <AccountLink account={account} params={{ explain: revision }}>
        {capitalised(description)}
      </AccountLink>
      <span className="sub">{id}</span>
    </>
  );
}

export function LineRecords({ url, line, currency, onClose }: Props): ReactNode {
  const records = useList<InvoiceRecord>(url + path`/lines/${line}/records`);
  const account = records.data?.[0]?.account;
  return (
    <Dialog title={`Line ${line}${account ? `: ${account}` : ''}`} onClose={onClose} broad>
      <p className="muted">These add up to the line. Each leads to its explanation.</p>
      <Card>
        <List
          label="Records"
          list={records}
          empty={<Empty title="This line has no records" />}
          columns={[
            { title: 'Date', cell: ({ at }) => <Day day={at} /> },
            { title: 'Record', cell: recordOf },
            { title: 'Amount', figure: true, cell: ({ amount }) => <Money amount={amount} unit={currency} /> },
          ]}
        />
      </Card>
    </Dialog>
  );
}
