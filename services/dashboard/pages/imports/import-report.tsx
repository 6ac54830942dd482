import type { ReactNode } from 'react';
import { capitalised, counted, titleOf } from '../../../../domain/words';
import type { ImportSummary } from '../../api/types';
import { countText } from '../../format/figures';
import { Card } from '../../ui/card';
import { type Fact, Facts } from '../../ui/facts';
import { Notice } from '../../ui/notice';
import { Table } from '../../ui/table';
import { inFormWords } from './settings';
import { TallyTiles } from './tallies';

export function ImportReport({ summary }: { summary: ImportSummary }): ReactNode {
  const { dryRun, replaced, refused, refusals, notes, understood } = summary;
  const { kind, format, encoding, delimiter, sheet, headerRow, timeZone, dateOrder, fields, ignoredColumns, sample } =
    understood;
  const form: Fact[] = [
    ['Recognised as', understood.recognised],
    ['Holds', titleOf(kind)],
    ['Format', [format, encoding, sheet].filter(Boolean).join(', ')],
    ['Separator', delimiter && JSON.stringify(delimiter)],
    ['Header', headerRow ? `row ${headerRow}` : 'none'],
    ['Time zone', timeZone],
    ['Country', understood.country],
    ['Dates', dateOrder && titleOf(dateOrder)],
    ['Ignored columns', ignoredColumns.join(', ')],
  ];
  return (
    <>
      <TallyTiles tallies={summary} file={summary.file} isUsage={kind === 'usage'} dryRun={dryRun} />
      {replaced && (
        <Notice tone="warn">
          In place of the earlier file: {counted(replaced.amended, 'record')} amended, and{' '}
          {countText(replaced.withdrawn)} withdrawn.
        </Notice>
      )}
      {notes.map((note) => (
        <Notice key={note} tone="warn">
          {inFormWords(note)}
        </Notice>
      ))}
      {refusals.length > 0 && (
        <Card title="Refused rows" about={refusals.length < refused.rows && `The first ${refusals.length}.`}>
          <Table
            label="Refused rows"
            rows={refusals}
            columns={[
              { title: 'Row', cell: ({ row }) => row },
              { title: 'Reason', cell: ({ message = '' }) => inFormWords(capitalised(message)) },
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
