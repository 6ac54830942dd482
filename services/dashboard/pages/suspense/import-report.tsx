import type { ReactNode } from 'react';
import type { ImportSummary } from '../../api/types';
import { countText } from '../../format/figures';
import { capitalised, titleOf } from '../../format/words';
import { Card } from '../../ui/card';
import { type Fact, Facts } from '../../ui/facts';
import { Amounts } from '../../ui/money';
import { Notice } from '../../ui/notice';
import { Table } from '../../ui/table';
import { Tile } from '../../ui/tile';

export function ImportReport({ summary }: { summary: ImportSummary }): ReactNode {
  const { dryRun, read, accepted, duplicate, refused, refusals, notes, understood } = summary;
  const { kind, format, encoding, delimiter, sheet, headerRow, timeZone, dateOrder, fields, ignoredColumns, sample } =
    understood;
  const amounts = Object.entries(accepted.amounts).map(([unit, amount]) => ({ unit, amount }));
  const form: Fact[] = [
    ['Holds', titleOf(kind)],
    ['Format', [format, encoding, sheet].filter(Boolean).join(', ')],
    ['Separator', delimiter && JSON.stringify(delimiter)],
    ['Header', headerRow ? `row ${headerRow}` : 'none'],
    ['Time zone', timeZone],
    ['Dates', dateOrder && titleOf(dateOrder)],
    ['Ignored columns', ignoredColumns.join(', ')],
  ];
  return (
    <>
      <div className="tiles">
        <Tile label="Rows read" value={countText(read.rows)} note={summary.file} />
        <Tile
          label={dryRun ? 'Would be accepted' : 'Accepted'}
          value={countText(accepted.rows)}
          note={<Amounts amounts={amounts} />}
        />
        <Tile label="Duplicates" value={countText(duplicate.rows)} note="Recorded before" />
        <Tile
          label={dryRun ? 'Would be refused' : 'Refused'}
          value={countText(refused.rows)}
          tone={refused.rows > 0 && 'warn'}
          note={kind === 'usage' && 'Refused usage is kept in suspense'}
        />
      </div>
      {notes.map((note) => (
        <Notice key={note} tone="warn">
          {capitalised(note)}
        </Notice>
      ))}
      {refusals.length > 0 && (
        <Card title="Refused rows" about={refusals.length < refused.rows && `The first ${refusals.length}.`}>
          <Table
            label="Refused rows"
            rows={refusals}
            columns={[
              { title: 'Row', cell: ({ row }) => row },
              { title: 'Reason', cell: ({ message = '' }) => capitalised(message) },
            ]}
          />
        </Card>
      )}
      <div className="columns">
        <Card title="How the file was read" padded>
          <Facts facts={form} />
        </Card>
        <Card title="Where each field comes from" padded>
          <Facts facts={Object.entries(fields)} />
        </Card>
      </div>
      {sample.length > 0 && (
        <Card title="The first rows, as read">
          <Table
            label="First rows"
            rows={sample}
            columns={[...new Set(sample.flatMap(({ values }) => Object.keys(values)))].map((field) => ({
              title: field,
              cell: ({ values }: (typeof sample)[number]) => <span className="nowrap">{values[field]}</span>,
            }))}
          />
        </Card>
      )}
    </>
  );
}
