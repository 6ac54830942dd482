/** Imports one file of usage, accounts or PINs. The command line and the HTTP upload both come here. */
import { FileError } from '../../infra/files/file-error';
import type { FileSource, OnProgress } from '../../infra/files/source';
import type { Ledger } from '../core/ledger/ledger';
import { type OpenImport, openImport } from './open-import';
import { RejectsFile } from './rejects';
import type { Settled, Target } from './submit';
import { submitAccounts } from './submit-accounts';
import { submitPins } from './submit-pins';
import { submitUsage } from './submit-usage';
import { Counter } from './tally';
import type { ImportSummary, ReadOptions, RowRecord, RowResult } from './types';

/** Accounts and PINs are put in order and into batches before they are sent, so all their rows are in memory. */
const MAX_FLEET_ROWS = 200_000;
const MAX_REFUSALS_LISTED = 100;
/** The share of the work that the first pass over the file stands for. */
const SURVEY_SHARE = 0.1;

export interface ImportOptions extends ReadOptions {
  sender: string;
  /** Decides every row as a real import would, and records nothing. */
  dryRun?: boolean;
  onProgress?: OnProgress;
  /** Given every row's result, a batch at a time, in the file's order. */
  onResults?(results: RowResult[]): void | Promise<void>;
  /** Given the rejects file's text, piece by piece. Not called when no row is refused. */
  onRejects?(text: string): void | Promise<void>;
}

async function* settle(
  ledger: Ledger,
  file: OpenImport,
  name: string,
  options: ImportOptions,
): AsyncGenerator<Settled> {
  const { sender, dryRun, onProgress } = options;
  const books = dryRun ? await ledger.sandbox() : ledger;
  const target: Target = {
    apply: (submissions) => books.apply(submissions, { sender }),
    place: ({ row }) => `${name}:${row}`,
  };
  try {
    const pieces = file.records((share) => onProgress?.(SURVEY_SHARE + share * (1 - SURVEY_SHARE)));
    if (file.layout.kind === 'usage') return yield* submitUsage(target, pieces);
    const records: RowRecord[] = [];
    for await (const piece of pieces) for (const record of piece) records.push(record);
    if (file.layout.kind === 'accounts') yield await submitAccounts(target, records);
    else yield await submitPins(target, await books.pinHasher(), records);
  } finally {
    if (dryRun) await books.close();
  }
}

/** Throws `FileError`, before anything is recorded, if the file as a whole cannot be read without a guess. */
export async function importFile(ledger: Ledger, source: FileSource, options: ImportOptions): Promise<ImportSummary> {
  const file = await openImport(source, options, (share) => options.onProgress?.(share * SURVEY_SHARE));
  const { kind, bindings } = file.layout;
  if (kind !== 'usage' && file.recordCount > MAX_FLEET_ROWS)
    throw new FileError(`${source.name} has more than ${MAX_FLEET_ROWS} rows of ${kind}: split it`);

  const rejects = new RejectsFile(
    kind,
    bindings.map(({ field }) => field),
    file.understood.delimiter,
  );
  const counters = { read: new Counter(), accepted: new Counter(), duplicate: new Counter(), refused: new Counter() };
  const refusedByCode: Record<string, number> = {};
  const refusals: RowResult[] = [];

  for await (const rows of settle(ledger, file, source.name, options)) {
    for (const [record, result] of rows) {
      counters.read.add(record, result);
      counters[result.status].add(record, result);
    }
    const refused = rows.filter(([, { status }]) => status === 'refused');
    for (const [, result] of refused) {
      refusedByCode[result.code as string] = (refusedByCode[result.code as string] ?? 0) + 1;
      if (refusals.length < MAX_REFUSALS_LISTED) refusals.push(result);
    }
    if (refused.length > 0) await options.onRejects?.(rejects.text(refused));
    await options.onResults?.(rows.map(([, result]) => result));
  }

  return {
    file: source.name,
    dryRun: options.dryRun ?? false,
    understood: file.understood,
    read: counters.read.tally(),
    accepted: counters.accepted.tally(),
    duplicate: counters.duplicate.tally(),
    refused: counters.refused.tally(),
    skipped: file.skipped,
    refusedByCode,
    refusals,
    notes: file.notes,
  };
}
