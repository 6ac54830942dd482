/** What the kinds of file share on their way into the ledger. */
import type { Result, Submission } from '../core/ledger/job';
import type { RowRecord, RowResult } from './types';

export const BATCH_SIZE = 1_000;

export interface Target {
  apply(submissions: Submission[]): Promise<Result[]>;
  /** Where a row is, for the ledger's records: `july.csv:12`. */
  place(record: RowRecord): string;
}

/** Rows in the file's order, each with what became of it. */
export type Settled = [RowRecord, RowResult][];

export function unreadable(target: Target, record: RowRecord): Submission {
  return {
    raw: record.raw ?? JSON.stringify(record.values),
    problem: record.problem as string,
    source: target.place(record),
  };
}

export async function applyInBatches(target: Target, submissions: Submission[], size = BATCH_SIZE): Promise<Result[]> {
  let answers: Result[] = [];
  for (let start = 0; start < submissions.length; start += size)
    answers = answers.concat(await target.apply(submissions.slice(start, start + size)));
  return answers;
}
