/** What stops a file whole, because reading on would bill something other than the file says. */
import { type Row, UNCALCULATED } from '../../infra/files/table';
import { ignoredColumnsCheck } from './ignored-columns';
import type { Layout } from './layout';
import type { ReadRecord } from './record-reader';
import { stop } from './stops';
import type { Survey } from './survey';
import type { ReadOptions } from './types';

/** For each record of the file, before any is read. */
export function recordCheck(name: string, layout: Layout, first: Row[], options: ReadOptions): (row: Row) => void {
  const checkIgnored = ignoredColumnsCheck(name, layout, first, options);
  const fix = 'open the workbook in a spreadsheet, and save it again';
  return (row) => {
    checkIgnored(row);
    if (!row.cells.includes(UNCALCULATED)) return;
    const used = layout.bindings.find(({ columns, unitColumn = -1 }) =>
      [...columns, unitColumn].some((column) => row.cells[column] === UNCALCULATED),
    );
    if (used) throw stop(name, row.number, `${used.label} has a formula that was never calculated: ${fix}`);
  };
}

/** When most rows have the same fault, it is the file's or the profile's, and refusing them one by one helps nobody. */
export function checkFirstRows(name: string, first: ReadRecord[], { profile }: ReadOptions): void {
  const isMost = (some: ReadRecord[]): boolean => some.length * 2 > first.length;
  const lacking = first.filter(({ needs }) => needs !== undefined);
  // A profile that reads the wrong columns finds no time, or fails on every row alike.
  const timeless = first.filter(({ problem, needs, values, fault }) => {
    const isUnread = fault ? Number.isNaN(Date.parse(String(values.at))) && fault.field !== 'id' : true;
    return problem !== undefined && needs === undefined && isUnread && profile?.kind !== 'pins';
  });
  const [{ fault } = {}] = first;
  const isAlike = fault !== undefined && first.every((record) => record.fault?.problem.text === fault.problem.text);
  const [misread] = isMost(timeless) ? timeless : isAlike && !isMost(lacking) ? first : [];
  if (profile?.fields && misread)
    throw stop(name, misread.row, `the profile does not fit this file: ${misread.problem}`);
  if (isMost(lacking)) throw stop(name, lacking[0]?.row, lacking[0]?.problem ?? '');
}

export function checkHashRows(name: string, layout: Layout, survey: Survey, { hashRows }: ReadOptions): void {
  const { count, first } = survey.hashRows;
  const areIds = count > 1 && count === survey.records && layout.bindings.some(({ columns }) => columns[0] === 0);
  if (count === 0 || areIds || hashRows !== undefined) return;
  throw stop(
    name,
    first,
    'the row begins with # like a comment, but has the cells of a record: give --hash-rows skip to leave such rows out, or --hash-rows read if the # is part of the value',
  );
}
