/** Undoing an import in one step. The intention is recorded first, and whoever opens the ledger finishes it. */
import { kindOf } from '../../../../domain/events/streams';
import type { ImportRecord } from '../../../../domain/imports/record';
import { type Amount, type Decimal, type Unit, ZERO, formatAmount } from '../../../../domain/money';
import { Refusal, type RefusalCode } from '../../../../domain/refusal';
import type { Tables } from '../../../../infra/read-db/read-db';
import { ACCOUNTS } from '../../../../projections/accounts';
import type { SUSPENSE } from '../../../../projections/suspense';
import type { Result } from '../job';
import { dismiss } from '../suspense';
import { spansOf } from './changes';
import { type Books, appendTo, findImport, importsWith, successorOf, unknownImport } from './records';
import { type Order, type Step, stepsFor } from './undoing';

const STEPS_PER_BATCH = 1_000;
const MAX_REFUSALS_LISTED = 100;
/** It has been undone already: by hand, or by this very step at an earlier time. */
const HARMLESS: readonly (RefusalCode | undefined)[] = ['already-reversed', 'wrong-status', 'id-conflict'];

export interface ImportReversal {
  import: string;
  file: string;
  /** How many commands were reversed, by type. */
  reversed: Record<string, number>;
  /** Usage records whose earlier version stands again. */
  restored: number;
  /** Commands from elsewhere that were reversed with `cascade`. */
  dependents: number;
  /** Items that left suspense. */
  dismissed: number;
  /** What the reversed usage cost at its rates, less what the restored usage does. */
  amounts: Record<Unit, Amount>;
  /** The first of the commands that could not be reversed. */
  refusals: { owner: string; command: string; code: RefusalCode; message: string }[];
}

interface Trying extends Books {
  sandbox(): Promise<Books & { close(): Promise<void> }>;
}

class Progress {
  readonly report: ImportReversal;
  private readonly costs = new Map<string, Decimal>();

  constructor({ import: id, file }: ImportRecord) {
    const counts = { reversed: {}, restored: 0, dependents: 0, dismissed: 0 };
    this.report = { import: id, file, ...counts, amounts: {}, refusals: [] };
  }

  add({ owner, command, usage, restores }: Step, { status, code, message = '', dependents = [] }: Result): void {
    const { report } = this;
    if (code !== undefined && (restores || !HARMLESS.includes(code)) && report.refusals.length < MAX_REFUSALS_LISTED)
      report.refusals.push({ owner, command: command?.id ?? '', code, message });
    if (status === 'refused' || !command) return;
    if (restores) report.restored++;
    else report.reversed[command.type] = (report.reversed[command.type] ?? 0) + 1;
    report.dependents += dependents.length;
    const [cost, sum] = [usage?.outcome?.rating?.cost, this.costs.get(owner) ?? ZERO];
    if (cost !== undefined) this.costs.set(owner, restores ? sum.minus(cost) : sum.plus(cost));
  }

  async finish(books: Books): Promise<ImportReversal> {
    const totals = new Map<Unit, Decimal>();
    const keys = [...this.costs.keys()].map((account) => [account]);
    for (const { account, unit } of await (await books.current()).lookup(ACCOUNTS, ['account'], keys))
      totals.set(unit, (totals.get(unit) ?? ZERO).plus(this.costs.get(account) ?? ZERO));
    for (const [unit, total] of totals) this.report.amounts[unit] = formatAmount(total, unit);
    return this.report;
  }
}

/** Takes an import's refused rows out of suspense, so that they can come again. Gives how many were there. */
export async function dismissWaiting(books: Books, id: string, reason: string, by: string): Promise<number> {
  // An item that another import has sent since is that one's.
  const waiting = await (
    await books.current()
  ).query
    .withTables<Tables<typeof SUSPENSE>>()
    .selectFrom('suspense')
    .select('item')
    .where('status', '=', 'open')
    .where('import', '=', id)
    .execute();
  let dismissed = 0;
  for (let start = 0; start < waiting.length; start += STEPS_PER_BATCH) {
    const items = waiting.slice(start, start + STEPS_PER_BATCH).map(({ item }) => item);
    const refusals = await books.exclusively((context) => dismiss(context, items, reason, by, true));
    dismissed += refusals.filter((refusal) => refusal === undefined).length;
  }
  return dismissed;
}

async function undo(books: Books, record: ImportRecord, order: Order, by: string): Promise<ImportReversal> {
  const progress = new Progress(record);
  // What waits in suspense goes first, or it might go through meanwhile.
  progress.report.dismissed = await dismissWaiting(books, record.import, order.reason, by);

  const reversed = new Set((await importsWith(books, 'status', 'reversing', 'reversed')).map((each) => each.import));
  let pending: Step[] = [];
  const send = async (atLeast: number): Promise<void> => {
    while (pending.length >= atLeast) {
      const steps = pending.splice(0, STEPS_PER_BATCH);
      const results = await books.apply(
        steps.map(({ submission }) => submission),
        { sender: by },
      );
      steps.forEach((step, index) => progress.add(step, results[index] as Result));
    }
  };
  for (const span of await spansOf(books, record.import)) {
    if (kindOf(span.stream) !== 'suspense') pending = pending.concat(await stepsFor(books, span, order, reversed));
    await send(STEPS_PER_BATCH);
  }
  await send(1);
  return progress.finish(books);
}

async function carryOut(books: Books, record: ImportRecord, order: Order, by: string): Promise<ImportReversal> {
  const report = await undo(books, record, order, by);
  await appendTo(books, record.import, {
    type: 'import-reversed',
    by,
    incomplete: report.refusals.length > 0 || undefined,
  });
  return report;
}

/** Finishes the reversals that a crash cut short. */
export async function finishImportReversals(books: Books): Promise<void> {
  for (const record of await importsWith(books, 'status', 'reversing'))
    if (record.reversal) await carryOut(books, record, record.reversal, record.reversal.by);
}

function blocked({ refusals }: ImportReversal): Refusal | undefined {
  const [first] = refusals;
  if (!first) return undefined;
  const others = refusals.length > 1 ? ', and others are refused too' : '';
  const why = `"${first.command}" of "${first.owner}" cannot be reversed (${first.message})${others}`;
  return new Refusal(
    first.code,
    `${why}. Nothing was undone${first.code === 'has-dependents' ? ': give --cascade to reverse the later commands too' : ''}`,
  );
}

/** All of it or none: what could be refused is tried first. Afterwards the file can be imported again. */
export async function reverseImport(
  books: Trying,
  id: string,
  { reason = `import ${id} was undone`, cascade }: Partial<Order>,
  by: string,
): Promise<ImportReversal | Refusal> {
  const order = { reason, cascade };
  const record = await findImport(books, id);
  if (!record) return unknownImport(id);
  if (record.status === 'reversed') return new Refusal('already-reversed', `import ${id} has been reversed already`);
  const later = await successorOf(books, id);
  if (later)
    return new Refusal(
      'has-dependents',
      `import ${later.import} (${later.file}) replaced import ${id}: reverse that one first`,
    );

  // Nothing depends on usage.
  if (record.kind !== 'usage') {
    const sandbox = await books.sandbox();
    const trial = await undo(sandbox, record, order, by).finally(() => sandbox.close());
    const refusal = blocked(trial);
    if (refusal) return refusal;
  }
  await appendTo(books, id, {
    type: 'import-reversal-started',
    by,
    reason: order.reason,
    cascade: order.cascade || undefined,
  });
  return carryOut(books, record, order, by);
}
