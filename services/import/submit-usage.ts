import { formatInstant } from '../../domain/calendar';
import { name, sim } from '../../domain/commands/fields';
import type { RefusalCode } from '../../domain/refusal';
import { inTimeOrder } from '../core/ledger/in-time-order';
import type { Result, Submission } from '../core/ledger/job';
import { type Draft, commandOf, draftsOf } from './drafts';
import { type Settled, type Target, applyInBatches, unreadable } from './submit';
import type { RowRecord, RowResult } from './types';
import type { UsagePlan } from './usage-plan';

/** The ledger's own advice is for whoever sends one record. */
const ADVICE: Partial<Record<RefusalCode, string>> = {
  'id-conflict': '. For a re-issued file, give --replace. For another carrier that uses the same ids, give --id-prefix',
  'unknown-destination': '. For the whole file, give --country, or --default destination=fixed',
};

function namesIn({ values }: RowRecord): { id?: string; account?: string; sim?: string } | undefined {
  const [id, account] = [name.safeParse(values.id).data, name.safeParse(values.account).data];
  return id === undefined ? undefined : { id, account, sim: sim.safeParse(values.sim).data };
}

/**
 * Goes before the rows, so that nothing is charged twice even for a moment. Gives how many it withdrew. Each reversal
 * is dated at its account's clock: one dated now would bring an account that is being loaded with history to today.
 */
export async function withdrawReplaced(
  target: Target,
  { reissue, directory }: UsagePlan,
  file: string,
): Promise<number> {
  const reason = `replaced by ${file}`.replace(/\p{Cc}/gu, ' ').slice(0, 500);
  const withdrawn = reissue?.withdrawn ?? [];
  await directory.load(new Set(), new Set(withdrawn.map(({ account }) => account)));
  const inputs = withdrawn.map(({ account, at, command, revision }) => {
    const clock = formatInstant(directory.account(account)?.clock ?? at);
    return { id: `import-withdraw-${revision}`, type: 'reverse-usage', at: clock, account, usage: command.id, reason };
  });
  const results = await applyInBatches(
    target,
    inputs.map((input) => ({ input })),
  );
  const overtaken = inputs.filter((_input, index) => results[index]?.code === 'backdated');
  const again = await applyInBatches(
    target,
    overtaken.map((input) => ({ input: { ...input, at: undefined } })),
  );
  return [...results, ...again].filter(({ status }) => status === 'accepted').length;
}

/** A row that the ledger has already is not sent. */
interface Row {
  record: RowRecord;
  submission?: Submission;
}

async function* rowsOf(target: Target, pieces: AsyncIterable<RowRecord[]>, plan: UsagePlan): AsyncGenerator<Row[]> {
  for await (const { records, drafts } of draftsOf(pieces, plan.directory)) {
    let next = 0;
    yield records.map((record) => {
      const draft = record.problem === undefined ? (drafts[next++] as Draft) : undefined;
      if (plan.duplicates.has(record.row)) return { record };
      const submission = draft
        ? { input: commandOf(draft, plan.amendments.get(record.row)), source: target.place(record) }
        : { ...unreadable(target, record), names: namesIn(record) };
      return { record, submission };
    });
  }
}

async function send(target: Target, rows: Row[]): Promise<RowResult[]> {
  const answers = (await target.apply(rows.flatMap(({ submission }) => submission ?? []))).reverse();
  return rows.map(({ record: { values, row }, submission }) => {
    const id = (values.id as string | undefined) ?? null;
    if (!submission) return { id, status: 'duplicate', row };
    const { status, code, message, cost, unit, warnings } = answers.pop() as Result;
    const advised = code === undefined ? message : `${message}${ADVICE[code] ?? ''}`;
    return { id, status, code, message: advised, cost, unit, warnings, row };
  });
}

export async function* submitUsage(
  target: Target,
  pieces: AsyncIterable<RowRecord[]>,
  plan: UsagePlan,
): AsyncGenerator<Settled> {
  const answered = inTimeOrder(rowsOf(target, pieces, plan), {
    submissionOf: ({ submission }) => submission,
    apply: (rows) => send(target, rows),
  });
  for await (const rows of answered) yield rows.map(([{ record }, result]) => [record, result]);
}
