/** An import's summary, for people. */
import type { Tallies } from '../../domain/events/imports';
import { counted } from '../../domain/words';
import type { ImportSummary, SkipReason, Tally, Understanding } from '../import/types';
import { type Output, column, printable, words } from './output';

const MAX_REFUSALS_SHOWN = 20;
const DELIMITERS: Record<string, string> = { ',': 'commas', ';': 'semicolons', '\t': 'tabs' };
const SKIPPED: Record<SkipReason, string> = {
  title: 'title',
  comment: 'beginning with #',
  outgoing: 'paid out',
  blank: 'blank',
  header: 'header',
  totals: 'totals',
  profile: 'by the profile',
};

const figure = (count: number): string => count.toLocaleString('en-US');
export const amountsText = (tally: Pick<Tally, 'amounts'>): string =>
  Object.entries(tally.amounts)
    .map(([unit, amount]) => `${amount} ${unit}`)
    .join(' + ');

function reconciliation({ file, dryRun, read, accepted, duplicate, refused }: ImportSummary): string {
  const cost = amountsText(accepted) && ` (${amountsText(accepted)})`;
  return (
    `${file}: ${figure(read.rows)} read = ${figure(accepted.rows)} accepted${cost} + ${figure(duplicate.rows)} duplicate` +
    ` + ${figure(refused.rows)} refused${dryRun ? '. This was a dry run: nothing was recorded.' : ''}`
  );
}

function replacement({ replaced }: ImportSummary): string[] {
  if (!replaced) return [];
  const { import: id, amended, withdrawn } = replaced;
  return [
    `In place of ${id ? `import ${id}` : 'the earlier records'}: ${counted(amended, 'record')} amended, and ${figure(withdrawn)} withdrawn.`,
  ];
}

/** For standard error, when standard output has the rows. */
export function shortSummary(summary: ImportSummary): string[] {
  const { recognised, ignoredColumns } = summary.understood;
  return [
    ...(recognised ? [`Recognised as ${recognised}.`] : []),
    ...(ignoredColumns.length > 0 ? [`Ignored columns: ${ignoredColumns.join(', ')}.`] : []),
    ...summary.notes,
    ...replacement(summary),
    ...(summary.import ? [`This is import ${summary.import}.`] : []),
    reconciliation(summary),
  ];
}

function form({ format, sheet, gzip, encoding, delimiter = '', headerRow }: Understanding): string {
  if (format === 'json') return `${gzip ? 'gzip, ' : ''}JSON`;
  const container =
    format === 'xlsx'
      ? `workbook, sheet "${sheet}"`
      : `${gzip ? 'gzip, ' : ''}${encoding ?? 'ASCII'}, separated by ${DELIMITERS[delimiter] ?? `"${delimiter}"`}`;
  return `${container}, ${headerRow === null ? 'no header' : `header on row ${headerRow}`}`;
}

async function printSample(out: Output, { sample, fields }: Understanding): Promise<void> {
  const rows = sample.map(({ row, values }): Record<string, unknown> => ({ row, ...values }));
  const names = [...new Set(['row', ...Object.keys(fields), ...rows.flatMap((row) => Object.keys(row))])].filter(
    (name) => rows.some((row) => name in row),
  );
  await out.table(
    rows,
    names.map((name) =>
      column(words(name), name, rows.some((row) => typeof row[name] === 'number') ? 'figure' : undefined),
    ),
  );
  if (rows.length > 0) await out.lines(['']);
}

export async function printTallies(out: Output, summary: Tallies, kind: Understanding['kind']): Promise<void> {
  const rows = (['accepted', 'duplicate', 'refused', 'read'] as const).map((status) => ({
    status,
    ...summary[status],
  }));
  type Row = (typeof rows)[number];
  const counts = (['rows', 'seconds', 'bytes', 'messages'] as const).filter(
    (name) => name === 'rows' || summary.read[name] > 0,
  );
  await out.table(rows, [
    column<Row>('', 'status'),
    ...counts.map((name) => column<Row>(name, (row) => figure(row[name]), 'figure')),
    ...(amountsText(summary.read) ? [column<Row>(kind === 'usage' ? 'cost' : 'value', amountsText, 'figure')] : []),
  ]);
}

export async function printSummary(out: Output, summary: ImportSummary): Promise<void> {
  const { file, dryRun, understood, refused } = summary;
  const skipped = Object.entries(summary.skipped).map(
    ([reason, count]) => `${figure(count)} ${SKIPPED[reason as SkipReason]}`,
  );
  await out.record({
    import: summary.import,
    file,
    recognisedAs: understood.recognised,
    holds: understood.kind === 'pins' ? 'PINs' : understood.kind,
    form: form(understood),
    timeZone: understood.timeZone,
    country: understood.country,
    dates: understood.dateOrder,
    decimalMark: understood.decimal,
    fields: dryRun || understood.recognised ? understood.fields : undefined,
    ignoredColumns: understood.ignoredColumns.join(', ') || undefined,
    skippedRows: skipped.join(', ') || undefined,
  });
  await out.lines(['']);
  if (dryRun) await printSample(out, understood);
  await printTallies(out, summary, understood.kind);

  const refusals = summary.refusals
    .slice(0, MAX_REFUSALS_SHOWN)
    .map(({ row, code, message }) => `${file} row ${row}: refused (${code}): ${message}`);
  if (refused.rows > refusals.length) {
    const byCode = Object.entries(summary.refusedByCode).map(([code, count]) => `${figure(count)} ${code}`);
    refusals.push(`… and ${figure(refused.rows - refusals.length)} more. In all: ${byCode.join(', ')}.`);
  }
  await out.lines(['', ...refusals, ...summary.notes, ...replacement(summary), reconciliation(summary)].map(printable));
}
