/** A fleet: each row opens its account, attaches its SIMs and activates it, as far as its cells say. */
import { normaliseSim } from '../../domain/commands/fields';
import type { Catalog } from '../../domain/plans/catalog';
import { isSignOf } from '../../infra/files/values/money';
import type { Result, Submission } from '../core/ledger/job';
import { type Settled, type Target, applyInBatches, unreadable } from './submit';
import type { RowRecord } from './types';

const SEVERITY = ['duplicate', 'accepted', 'refused'];

const startOf = ({ values }: RowRecord): string | undefined => (values.at ?? values.activated) as string | undefined;
/** With no time, a command is dated now, which is after any time in the file. */
const instantOf = (at: unknown): number => (at === undefined ? Number.MAX_SAFE_INTEGER : Date.parse(at as string));

function opening(record: RowRecord): object {
  const { account, plan, distributor, msisdn } = record.values;
  return { id: 'import-open', type: 'open-account', at: startOf(record), account, plan, distributor, msisdn };
}

function attachments(record: RowRecord): object[] {
  const { account, sim: sims } = record.values;
  const at = startOf(record);
  return (sims === undefined ? [] : String(sims).split('; ')).map((sim) => {
    const id = `import-sim-${normaliseSim(sim)}${at === undefined ? '' : `-${instantOf(at)}`}`;
    return { id, type: 'attach-sim', at, account, sim };
  });
}

function activation({ values: { account, activated, initialBalance } }: RowRecord): object[] {
  return activated === undefined
    ? []
    : [{ id: 'import-activate', type: 'activate', at: activated, account, initialBalance }];
}

function problemWith({ values, currencySign }: RowRecord, catalog: Catalog): string | undefined {
  const plan = String(values.plan);
  const currency = currencySign && catalog.has(plan) ? catalog.inForce(plan, Infinity).terms.currency : undefined;
  if (currencySign && currency && !isSignOf(currencySign, currency))
    return `"initialBalance" is not in ${currency}, the currency of plan "${plan}"`;
  if (values.initialBalance !== undefined && values.activated === undefined)
    return '"initialBalance" needs "activated": give the time from which the account is active';
  const isIdle = values.plan === undefined && values.sim === undefined && values.activated === undefined;
  return isIdle ? 'the row has no plan to open an account on, and no SIM to attach' : undefined;
}

/** An account may have a row for each SIM. Its earliest opens it, and those that say the same only add to it. */
function repeatedOpenings(records: RowRecord[]): Map<RowRecord, RowRecord> {
  const firstOf = new Map<unknown, RowRecord>();
  const repeats = new Map<RowRecord, RowRecord>();
  for (const record of records.filter(({ values }) => values.plan !== undefined)) {
    const { account, plan, distributor, msisdn } = record.values;
    const first = firstOf.get(account);
    if (!first) firstOf.set(account, record);
    else if (
      first.values.plan === plan &&
      first.values.distributor === distributor &&
      (msisdn ?? first.values.msisdn) === first.values.msisdn
    )
      repeats.set(record, first);
  }
  return repeats;
}

export async function submitAccounts(target: Target, catalog: Catalog, records: RowRecord[]): Promise<Settled> {
  const answers = new Map<RowRecord, Result>();
  const send = async (sent: [RowRecord, Submission][]): Promise<void> => {
    const given = await applyInBatches(
      target,
      sent.map(([, submission]) => submission),
    );
    sent.forEach(([record], index) => {
      const answer = given[index] as Result;
      if (SEVERITY.indexOf(answer.status) > SEVERITY.indexOf(answers.get(record)?.status ?? ''))
        answers.set(record, answer);
    });
  };
  /** A row stops at its first refusal, so that what is left of it can still be done once it is corrected. */
  const stage = (rows: RowRecord[], commandsOf: (record: RowRecord) => object[]): Promise<void> =>
    send(
      rows
        .filter((record) => answers.get(record)?.status !== 'refused')
        .flatMap((record) =>
          commandsOf(record).map((input): [RowRecord, Submission] => [record, { input, source: target.place(record) }]),
        ),
    );

  for (const record of records) record.problem ??= problemWith(record, catalog);
  await send(
    records.filter(({ problem }) => problem !== undefined).map((record) => [record, unreadable(target, record)]),
  );

  // An account's commands must reach the ledger in order of time.
  const rows = records
    .filter(({ problem }) => problem === undefined)
    .map((record) => ({ record, start: instantOf(startOf(record)) }))
    .sort((a, b) => a.start - b.start)
    .map(({ record }) => record);
  const repeats = repeatedOpenings(rows);
  await stage(rows, (record) => (record.values.plan === undefined || repeats.has(record) ? [] : [opening(record)]));
  for (const [record, first] of repeats) {
    const opened = answers.get(first) as Result;
    answers.set(record, opened.status === 'refused' ? opened : { id: opened.id, status: 'duplicate' });
    // In a rejects file it must not open the account again, at its own time.
    if (opened.status !== 'refused') record.values.plan = undefined;
  }
  const activations = new Map(
    rows.filter(({ values }) => values.activated).map(({ values }) => [values.account, values.activated]),
  );
  const isLate = (record: RowRecord): boolean =>
    instantOf(startOf(record)) > instantOf(activations.get(record.values.account));
  await stage(
    rows.filter((record) => !isLate(record)),
    attachments,
  );
  await stage(rows, activation);
  await stage(rows.filter(isLate), attachments);

  return records.map((record) => {
    const { status, code, message } = answers.get(record) as Result;
    return [
      record,
      { id: (record.values.account as string | undefined) ?? null, status, code, message, row: record.row },
    ];
  });
}
