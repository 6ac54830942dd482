import type { ReactNode } from 'react';
import { capitalised, counted, titleOf } from '../../../../domain/words';
import type { VerifyReport } from '../../api/types';
import { countText } from '../../format/figures';
import { Badge } from '../../ui/badge';
import { Card } from '../../ui/card';
import { Money } from '../../ui/money';
import { Notice } from '../../ui/notice';
import { type Column, Table } from '../../ui/table';

type Flows = VerifyReport['flows'][number];

const FLOW_COLUMNS: Column<Flows>[] = [
  { title: 'Unit', cell: ({ unit }) => unit },
  ...(['deposited', 'adjusted', 'used', 'fees', 'writtenOff', 'balance'] as const).map((field) => ({
    title: titleOf(field),
    figure: true,
    cell: (flows: Flows) => <Money amount={flows[field]} unit={flows.unit} />,
  })),
];

export function Report({ report }: { report: VerifyReport }): ReactNode {
  const { ok, events, accounts, faultCount, faults, checks, notes, flows, seal } = report;
  return (
    <>
      <Notice tone={ok ? 'good' : 'bad'}>
        <strong>{ok ? 'The ledger is sound.' : `${counted(faultCount, 'fault')} found.`}</strong> {countText(events)}{' '}
        events were read, and {counted(accounts, 'account')} decided afresh.
      </Notice>
      {faults.length > 0 && (
        <Card title="Faults" about="The earliest first.">
          <Table
            label="Faults"
            rows={faults}
            columns={[
              { title: 'Check', cell: ({ check }) => titleOf(check) },
              { title: 'Fault', cell: ({ message }) => capitalised(message) },
            ]}
          />
        </Card>
      )}
      {notes.map((note) => (
        <Notice key={note}>{capitalised(note)}</Notice>
      ))}
      <Card title="Checks">
        <Table
          label="Checks"
          rows={checks}
          columns={[
            { title: 'Check', wide: true, cell: ({ check }) => titleOf(check) },
            { title: 'What must hold', cell: ({ claim }) => capitalised(claim) },
            { title: 'Result', figure: true, cell: ({ status }) => <Badge status={status} /> },
          ]}
        />
      </Card>
      {flows.length > 0 && (
        <Card
          title="Where the money went"
          about="Across all balances. In each row the other figures add up to the balance."
        >
          <Table label="Flows" rows={flows} columns={FLOW_COLUMNS} />
        </Card>
      )}
      {seal && (
        <Card
          title="Seal"
          about="Keep it somewhere else. A later verification against it shows whether this history has been rewritten."
          padded
        >
          <pre>{seal}</pre>
        </Card>
      )}
    </>
  );
}
