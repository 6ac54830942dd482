/** Imports one file of usage, accounts, PINs or payments. The command line and the HTTP upload both come here. */
import { counted } from '../../domain/words';
import { FileError } from '../../infra/files/file-error';
import type { FileSource, OnProgress } from '../../infra/files/source';
import { dismissWaiting } from '../core/ledger/imports/reversal';
import type { Submission } from '../core/ledger/job';
import type { Ledger } from '../core/ledger/ledger';
import { listDistributors } from '../core/reports/distributors';
import { type OpenImport, openImport } from './open-import';
import { savedLayouts } from './profiles';
import { Recording, identityOf, renaming } from './recording';
import { RejectsFile } from './rejects';
import type { Settled, Target } from './submit';
import { submitAccounts } from './submit-accounts';
import { submitPayments } from './submit-payments';
import { checkPinLengths, submitPins } from './submit-pins';
import { submitUsage, withdrawReplaced } from './submit-usage';
import { Outcomes } from './tally';
import type { ImportSummary, MatchOptions, ReadOptions, RowRecord, RowResult } from './types';
import { type UsagePlan, planUsage } from './usage-plan';

/** Rows other than usage are put in order and into batches before they are sent, so all of them are in memory. */
const MAX_HELD_ROWS = 200_000;
/** Where each pass over the file ends, as a share of the work: the survey, the comparison with the ledger, the sending. */
const [SURVEYED, COMPARED] = [0.1, 0.25];

export interface ImportOptions extends ReadOptions, MatchOptions {
  sender: string;
  /** Decides every row as a real import would, and records nothing. */
  dryRun?: boolean;
  onProgress?: OnProgress;
  /** Given every row's result, a batch at a time, in the file's order. */
  onResults?(results: RowResult[]): void | Promise<void>;
  /** Given the rejects file's text, piece by piece. Not called when no row is refused. */
  onRejects?(text: string): void | Promise<void>;
}

const between = ({ onProgress }: ImportOptions, from: number, to: number): OnProgress => {
  return (share) => onProgress?.(from + share * (to - from));
};

async function holdRows(name: string, file: OpenImport, options: ImportOptions): Promise<RowRecord[]> {
  const { kind } = file.layout;
  if (file.recordCount > MAX_HELD_ROWS)
    throw new FileError(`${name} has more than ${MAX_HELD_ROWS} rows of ${kind}: split it`);
  if (options.replace === true || options.replaces !== undefined || options.onMatch === 'replace')
    throw new FileError(
      `${name} holds ${kind}, and only usage can be replaced: undo the earlier import with \`airledger imports reverse\`, then import this file`,
    );
  const records: RowRecord[] = [];
  for await (const piece of file.records()) for (const record of piece) records.push(record);
  if (kind === 'pins' && !options.mixedPinLengths) checkPinLengths(name, records);
  return records;
}

async function submitHeld(books: Ledger, target: Target, file: OpenImport, records: RowRecord[]): Promise<Settled> {
  const { kind } = file.layout;
  if (kind === 'accounts') return submitAccounts(target, (await books.facts()).catalog, records);
  if (kind === 'pins') return submitPins(target, await books.pinHasher(), records);
  return submitPayments(target, await listDistributors(books), records);
}

async function importInto(books: Ledger, source: FileSource, options: ImportOptions): Promise<ImportSummary> {
  const { name } = source;
  const { sender, dryRun = false } = options;
  const file = await openImport(source, options, await savedLayouts(books), between(options, 0, SURVEYED));
  const { kind, bindings } = file.layout;
  const identity = await identityOf(books, source, file);
  let [plan, held]: [UsagePlan | undefined, RowRecord[]] = [undefined, []];
  if (kind === 'usage') plan = await planUsage(books, file, identity, options, between(options, SURVEYED, COMPARED));
  else held = await holdRows(name, file, options);

  const { replaces, withdrawn = [] } = plan?.reissue ?? {};
  const changesRecords = withdrawn.length + (plan?.amendments.size ?? 0) > 0;
  const recording = await Recording.start(books, identity, { kind, replaces, changesRecords }, sender);
  const rename = plan ? (submission: Submission) => submission : await renaming(books, kind);
  const target: Target = {
    apply: (submissions) =>
      books.apply(
        submissions.map((each) => Object.assign(rename(each), { import: recording.id })),
        { sender },
      ),
    place: ({ row }) => `${name}:${row}`,
  };
  const isRepeat = recording.wasComplete && !changesRecords && plan?.duplicates.size === file.recordCount;
  const outcomes = new Outcomes(isRepeat ? new Map<never, never>() : await recording.acceptedEarlier());
  const rejects = new RejectsFile(
    kind,
    bindings.map(({ field }) => field),
    file.understood.delimiter,
  );
  for (const id of plan?.reissue?.superseded ?? [])
    if (id !== recording.id) await dismissWaiting(books, id, `replaced by import ${recording.id}`, sender);
  const replaced = plan?.reissue && {
    import: replaces,
    amended: plan.amendments.size,
    withdrawn: await withdrawReplaced(target, plan, name),
  };
  const batches = plan
    ? submitUsage(target, file.records(between(options, COMPARED, 1)), plan)
    : [await submitHeld(books, target, file, held)];
  for await (const rows of batches) {
    const refused = outcomes.add(rows);
    if (refused.length > 0) await options.onRejects?.(rejects.text(refused));
    await options.onResults?.(rows.map(([, result]) => result));
  }
  if (!isRepeat) await recording.finish(outcomes.inAll.tallies());

  const warnings = [...outcomes.warnings.values()].map(({ row, message, count }) => {
    return `Row ${row}${count > 1 ? ` and ${counted(count - 1, 'other')}` : ''}: ${message}.`;
  });
  return {
    import: dryRun ? undefined : recording.id,
    file: name,
    dryRun,
    understood: file.understood,
    ...outcomes.thisRun.tallies(),
    replaced,
    skipped: file.skipped,
    refusedByCode: outcomes.refusedByCode,
    refusals: outcomes.refusals,
    notes: [...file.notes, ...(plan?.notes ?? []), ...warnings],
  };
}

/** Throws `FileError`, before anything is recorded, if the file as a whole cannot be read without a guess. */
export async function importFile(ledger: Ledger, source: FileSource, options: ImportOptions): Promise<ImportSummary> {
  if (!options.dryRun) return importInto(ledger, source, options);
  const sandbox = await ledger.sandbox();
  return importInto(sandbox, source, options).finally(() => sandbox.close());
}
