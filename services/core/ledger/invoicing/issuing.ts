/**
 * Issuing a month's invoices: close the accounts, draft the lines, claim the numbers, record the command. The claim is
 * one append and decides the matter. A crash before it leaves a draft that counts for nothing; one after it leaves
 * only the command to record, which recovery or the next caller does.
 */
import { randomUUID } from 'node:crypto';
import { type Day, dayOf, endOfMonth, formatInstant } from '../../../../domain/calendar';
import { type Distributor, unknownDistributor } from '../../../../domain/distributor';
import { type Request, recordOf } from '../../../../domain/events/envelope';
import { streamName } from '../../../../domain/events/streams';
import type { DraftBody, Register, RegisterBody } from '../../../../domain/invoices/events';
import type { Invoice, IssuedInvoice } from '../../../../domain/invoices/invoice';
import type { Sheet } from '../../../../domain/invoices/lines';
import { estimatesOf } from '../../../../domain/invoices/totals';
import { Refusal, invariant } from '../../../../domain/refusal';
import type { Tables } from '../../../../infra/read-db/read-db';
import type { INVOICES } from '../../../../projections/invoices';
import { RECEIPTS } from '../../../../projections/receipts';
import { type MonthEnd, monthEndsOf, pendingSheets } from './pending';
import { advanceInBatches } from '../calendar';
import { type LedgerContext, retryOnConflict } from '../context';
import { type Job, type Result, answerRepeat, requestOf, resultOf } from '../job';
import { reviewAccounts } from '../plans';
import type { Stream } from '../streams/stream';

/** With the longest names, this many lines are well under an append's limit. */
const LINES_PER_EVENT = 500;
const EVENTS_PER_COMMIT = 20;

type Issue = Request<'issue-invoice'>;

export function issueInvoices(context: LedgerContext, job: Job<'issue-invoice'>): Promise<Result> {
  const { streams } = context;
  const { id, distributor, month } = job.command;
  return retryOnConflict<Result>(async () => {
    await streams.evict();
    const { value: register } = await completedRegister(context);
    const [numbers, monthsBefore] = [register.numbersOf(distributor, month), register.countMonthsOf(distributor)];
    const owner = await streams.one('distributor', distributor);
    const [receipt] = await streams.receipts([[owner, id]]);
    if (receipt) {
      const result = answerRepeat(job, receipt);
      if (result.status !== 'duplicate') return result;
      return numbers && { ...result, numbers };
    }
    const request = requestOf(job, context.now());
    if (request instanceof Refusal) return resultOf(job, request);
    if (!owner.value) return resultOf(job, unknownDistributor(distributor));
    if (numbers) {
      const message = `${month} has been invoiced to "${distributor}" already, as number ${numbers.join(', ')}`;
      return resultOf(job, new Refusal('already-issued', message));
    }

    const outcome = await issue(context, request, owner.value, monthsBefore);
    if (outcome instanceof Refusal || outcome === undefined) {
      // What a rival has just invoiced is no longer pending, so a refusal may rest on that.
      const { value: latest } = await streams.one('invoices', 'main');
      return outcome && latest.countMonthsOf(distributor) === monthsBefore ? resultOf(job, outcome) : undefined;
    }
    return { id, status: 'accepted', numbers: outcome };
  });
}

/** The numbers, or undefined if another writer invoiced this distributor meanwhile. */
async function issue(
  context: LedgerContext,
  request: Issue,
  owner: Distributor,
  monthsBefore: number,
): Promise<number[] | Refusal | undefined> {
  const { streams, readModels } = context;
  const { distributor, month } = request.command;
  const day = dayOf(request.at, 'UTC');
  await reviewAccounts(context);
  await readModels.current();

  // Tried in memory first, so that a refusal closes no account.
  const trial = await streams.db.snapshot(async (db) => {
    const { catalog } = (await streams.ledger()).value;
    const ends = await monthEndsOf(db, catalog, distributor, month);
    return (
      refuseRunning(request, context.now(), ends) ?? {
        ends,
        sheets: await pendingSheets(db, distributor, month, { catalog, ends }),
      }
    );
  });
  if (trial instanceof Refusal) return trial;
  const price = async (sheets: Sheet[]): Promise<Invoice[] | Refusal> => {
    const { value: facts } = await streams.ledger();
    const invoices = estimatesOf(sheets, owner, month, (from, to) => facts.exchangeRate(from, to, day));
    return refuseUnpayable(request, invoices, day) ?? invoices;
  };
  let { sheets } = trial;
  let invoices = await price(sheets);
  if (invoices instanceof Refusal) return invoices;

  if (trial.ends.some(({ due }) => due.length > 0)) {
    for (const { at, due } of trial.ends)
      await advanceInBatches(context, due, { until: at, by: request.by, closeId: request.command.id });
    await readModels.current();
    sheets = await streams.db.snapshot((db) => pendingSheets(db, distributor, month));
    invoices = await price(sheets);
    if (invoices instanceof Refusal) return invoices;
  }
  return claimNumbers(context, request, await writeDraft(context, request, sheets), invoices, monthsBefore);
}

function refuseRunning({ command, at }: Issue, now: number, ends: readonly MonthEnd[]): Refusal | undefined {
  const zones = ends.length > 0 ? ends : [{ zone: 'UTC', at: endOfMonth(command.month, 'UTC') }];
  const last = zones.reduce((a, b) => (b.at > a.at ? b : a));
  if (Math.min(at, now) >= last.at) return undefined;
  const message = `${command.month} runs until ${formatInstant(last.at)} (midnight in ${last.zone}), and can be invoiced from then`;
  return new Refusal('month-running', message);
}

function refuseUnpayable({ command }: Issue, invoices: readonly Invoice[], day: Day): Refusal | undefined {
  if (invoices.length === 0) {
    const message = `distributor "${command.distributor}" has no charge or correction to invoice for ${command.month}`;
    return new Refusal('nothing-to-invoice', message);
  }
  const stuck = invoices.find(({ payableIn, payable }) => payableIn !== null && payable === null);
  if (!stuck) return undefined;
  const { currency: from, payableIn: to } = stuck;
  const message = `there is no ${from} to ${to} rate for ${day}, the day of issue: give one with set-exchange-rate`;
  return new Refusal('no-exchange-rate', message);
}

async function writeDraft({ streams }: LedgerContext, request: Issue, sheets: readonly Sheet[]): Promise<string> {
  const draft = randomUUID();
  const stream = await streams.one('draft', draft);
  const heading = { at: formatInstant(request.at), by: request.by, distributor: request.command.distributor };
  const bodies: DraftBody[] = [];
  for (const { treatment, lines } of sheets) {
    for (let start = 0; start < lines.length; start += LINES_PER_EVENT)
      bodies.push({ type: 'lines-drafted', ...heading, treatment, lines: lines.slice(start, start + LINES_PER_EVENT) });
  }
  for (let start = 0; start < bodies.length; start += EVENTS_PER_COMMIT)
    invariant(await streams.append(stream, bodies.slice(start, start + EVENTS_PER_COMMIT)), 'a draft has one writer');
  return draft;
}

async function claimNumbers(
  context: LedgerContext,
  request: Issue,
  draft: string,
  estimates: readonly Invoice[],
  monthsBefore: number,
): Promise<number[] | undefined> {
  const { distributor, month } = request.command;
  const issuedOn = dayOf(request.at, 'UTC');
  const numbers = await retryOnConflict(async () => {
    const register = await completedRegister(context);
    if (register.value.countMonthsOf(distributor) !== monthsBefore) return null;
    const invoices = estimates.map(({ lines, ...estimate }, index): IssuedInvoice => {
      return { ...estimate, status: 'issued', number: register.value.lastNumber + index + 1, issuedOn };
    });
    const completion = { ...recordOf('invoices-issued', request), numbers: invoices.map(({ number }) => number) };
    const { at, by } = completion;
    const claim: RegisterBody = { type: 'invoices-numbered', at, by, distributor, month, draft, invoices, completion };
    if (!(await context.streams.append(register, [claim]))) return undefined;
    await complete(context, claim);
    return completion.numbers;
  });
  return numbers ?? undefined;
}

async function completedRegister(context: LedgerContext): Promise<Stream<Register>> {
  const register = await context.streams.one('invoices', 'main');
  if (register.value.latest) await complete(context, register.value.latest);
  return register;
}

/** Records the command in its distributor's stream, unless its id is there already. */
async function complete({ streams }: LedgerContext, { distributor, completion }: RegisterBody): Promise<void> {
  await retryOnConflict(async () => {
    const owner = await streams.one('distributor', distributor);
    const [receipt] = await streams.receipts([[owner, completion.command.id]]);
    return receipt !== undefined || (await streams.append(owner, [completion])) || undefined;
  });
}

/** For recovery. It reads the register only if the read models show that its last claim is unfinished. */
export async function finishIssuing(context: LedgerContext): Promise<void> {
  const { db } = context.streams;
  await context.readModels.current();
  const last = await db.query
    .withTables<Tables<typeof INVOICES>>()
    .selectFrom('invoices')
    .select(['command', 'distributor'])
    .orderBy('number', 'desc')
    .limit(1)
    .executeTakeFirst();
  if (!last) return;
  const found = await db.lookup(RECEIPTS, RECEIPTS.key, [[last.command, streamName('distributor', last.distributor)]]);
  if (found.length === 0) await completedRegister(context);
}
