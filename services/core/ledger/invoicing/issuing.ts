/**
 * Issuing a month's invoices: close the accounts, draft the lines, then claim the numbers. A crash before the claim
 * leaves a draft that counts for nothing. Voiding an invoice needs only the claim.
 */
import { randomUUID } from 'node:crypto';
import { type Day, dayOf, endOfMonth, formatInstant } from '../../../../domain/calendar';
import type { Distributor } from '../../../../domain/distributor';
import { type Request, recordOf } from '../../../../domain/events/envelope';
import { occasionOf, voidingNote } from '../../../../domain/invoices/drafting';
import {
  type DraftBody,
  type DraftLine,
  type RegisterBody,
  draftOf,
  issuedIn,
} from '../../../../domain/invoices/events';
import type { Invoice, IssuedInvoice } from '../../../../domain/invoices/invoice';
import type { Issued } from '../../../../domain/invoices/issued';
import type { Sheet } from '../../../../domain/invoices/lines';
import { Refusal, type Warning, invariant } from '../../../../domain/refusal';
import { BEGINNING } from '../../../../domain/timeline/entry';
import { FROZEN_READ_MODELS } from '../../projector/read-models';
import { advanceInBatches, fireDueRules } from '../calendar';
import type { LedgerContext } from '../context';
import type { Job, Result } from '../job';
import { reviewAccounts } from '../plans';
import { type MonthEnd, monthEndsOf, pendingInvoices } from './pending';
import { type Claiming, runNumbering } from './register';
import { issuingWarnings } from './warnings';

export { finishIssuing } from './register';

/** In characters, of which even this many of three bytes are well under an append's limit. */
const TEXT_PER_EVENT = 200_000;
const LINES_PER_EVENT = 500;
const EVENTS_PER_COMMIT = 20;

type Issue = Request<'issue-invoice'>;

export const issueInvoices = (context: LedgerContext, job: Job<'issue-invoice'>): Promise<Result> =>
  runNumbering(context, job, (request, owner, claims) => prepareIssue(context, request, owner, claims));

async function prepareIssue(
  context: LedgerContext,
  request: Issue,
  { changes }: Distributor,
  claims: readonly RegisterBody[],
): Promise<Claiming | Refusal> {
  const { streams, readModels } = context;
  const { distributor, month } = request.command;
  const issued = issuedIn(claims);
  if (!issued.mayIssue(month)) return alreadyIssued(issued, distributor, month);
  await reviewAccounts(context);
  // This finishes every rework that was cut short, whose accounts no rule can be tried on.
  await fireDueRules(context, { until: BEGINNING });
  await readModels.current();
  const { value: facts } = await streams.ledger();
  const [occasion, known] = [
    occasionOf(facts, changes, request.at),
    { seller: facts.sellers.length, distributor: changes.length },
  ];
  const pending = {
    month,
    occasion,
    history: { issued, draftOf: (invoice: IssuedInvoice) => draftOf(claims, invoice) },
  };

  // Tried in memory first, so that a refusal closes no account.
  const trial = await streams.db.snapshot(async (db) => {
    const closing = { catalog: facts.catalog, ends: await monthEndsOf(db, facts.catalog, distributor, month) };
    const running = refuseRunning(request, context.now(), closing.ends);
    return running ?? { ends: closing.ends, ...(await pendingInvoices(db, streams.log, { ...pending, closing })) };
  });
  if (trial instanceof Refusal) return trial;
  let { sheets, invoices } = trial;
  // A dry run's read models would not show the accounts closed, and its trial is all that it needs.
  const mustClose = readModels !== FROZEN_READ_MODELS && trial.ends.some(({ due }) => due.length > 0);
  if (mustClose && !refuseUnpayable(request.command, invoices, occasion.day)) {
    for (const { at, due } of trial.ends)
      await advanceInBatches(context, due, { until: at, by: request.by, closeId: request.command.id });
    await readModels.current();
    ({ sheets, invoices } = await streams.db.snapshot((db) => pendingInvoices(db, streams.log, pending)));
  }
  const refusal = refuseUnpayable(request.command, invoices, occasion.day);
  if (refusal) return refusal;

  const draft = await writeDraft(context, request, sheets);
  return {
    warnings: await issuingWarnings(streams.db, month, occasion, trial.ends),
    claim(first) {
      const numbered = invoices.map(({ lines, ...estimate }, index): IssuedInvoice => {
        return { ...estimate, status: 'issued', number: first + index, issuedOn: occasion.day };
      });
      const completion = { ...recordOf('invoices-issued', request), numbers: numbered.map(({ number }) => number) };
      const { at, by } = completion;
      return { type: 'invoices-numbered', at, by, distributor, month, draft, invoices: numbered, known, completion };
    },
  };
}

export function alreadyIssued({ standing }: Issued, distributor: string, month: string): Refusal {
  const numbers = standing.flatMap((invoice) => (invoice.month === month ? invoice.number : []));
  return new Refusal(
    'already-issued',
    `${month} has been invoiced to "${distributor}" already, as number ${numbers.join(', ')}`,
  );
}

export function refuseRunning(
  { command, at }: { command: { month: string }; at: number },
  now: number,
  ends: readonly MonthEnd[],
): Refusal | undefined {
  const zones = ends.length > 0 ? ends : [{ zone: 'UTC', at: endOfMonth(command.month, 'UTC') }];
  const last = zones.reduce((a, b) => (b.at > a.at ? b : a));
  if (Math.min(at, now) >= last.at) return undefined;
  const message = `${command.month} runs until ${formatInstant(last.at)} (midnight in ${last.zone}), and can be invoiced from then`;
  return new Refusal('month-running', message);
}

export function refuseUnpayable(
  { distributor, month }: Record<'distributor' | 'month', string>,
  invoices: readonly Invoice[],
  day: Day,
): Refusal | undefined {
  if (invoices.length === 0)
    return new Refusal(
      'nothing-to-invoice',
      `distributor "${distributor}" has no charge or correction to invoice for ${month}`,
    );
  const [missing] = invoices.flatMap(({ currency, payableIn, payable, taxInYen }) => {
    if (payableIn !== null && payable === null) return `${currency} to ${payableIn} rate for ${day}, the day of issue`;
    return taxInYen === null ? `${currency} to JPY rate for ${day}, the day of issue, to give the tax in yen` : [];
  });
  return missing === undefined
    ? undefined
    : new Refusal('no-exchange-rate', `there is no ${missing}: give one with set-exchange-rate`);
}

function* inEvents(lines: readonly DraftLine[]): Generator<DraftLine[]> {
  let [some, size] = [[] as DraftLine[], 0];
  for (const line of lines) {
    size += JSON.stringify(line).length;
    if (some.push(line) < LINES_PER_EVENT && size < TEXT_PER_EVENT) continue;
    yield some;
    [some, size] = [[], 0];
  }
  if (some.length > 0) yield some;
}

async function writeDraft({ streams }: LedgerContext, request: Issue, sheets: readonly Sheet[]): Promise<string> {
  const draft = randomUUID();
  const stream = await streams.one('draft', draft);
  const heading = { at: formatInstant(request.at), by: request.by, distributor: request.command.distributor };
  const bodies = sheets.flatMap(({ treatment, lines }) =>
    Array.from(inEvents(lines), (some): DraftBody => ({ type: 'lines-drafted', ...heading, treatment, lines: some })),
  );
  for (let start = 0; start < bodies.length; start += EVENTS_PER_COMMIT)
    invariant(await streams.append(stream, bodies.slice(start, start + EVENTS_PER_COMMIT)), 'a draft has one writer');
  return draft;
}

export function voidInvoice(context: LedgerContext, job: Job<'void-invoice'>): Promise<Result> {
  return runNumbering(context, job, (request, _owner, claims) => {
    const { distributor, number, reason } = request.command;
    const issued = issuedIn(claims);
    const [voided, issuedOn] = [issued.numbered(number), dayOf(request.at, 'UTC')];
    if (!voided) return unknownInvoice(distributor, number);
    if (issued.isVoid(number)) return new Refusal('already-voided', `invoice ${number} is void already`);
    if (voided.voids !== undefined)
      return new Refusal(
        'not-reversible',
        `number ${number} voids invoice ${voided.voids}: issue ${voided.month} again instead`,
      );
    if (issuedOn < voided.issuedOn)
      return new Refusal(
        'backdated',
        `invoice ${number} was issued on ${voided.issuedOn}, and cannot be voided before that`,
      );
    return {
      warnings: voidingWarnings(issued, number),
      claim(first) {
        const completion = { ...recordOf('invoice-voided', request), numbers: [first] };
        const [{ at, by }, invoices] = [completion, [voidingNote(voided, { number: first, issuedOn, reason })]];
        return {
          type: 'invoices-numbered',
          at,
          by,
          distributor,
          month: voided.month,
          draft: draftOf(claims, voided),
          invoices,
          completion,
        };
      },
    };
  });
}

/** A correction that was made at a wrong rate stays wrong when the invoice that gave it the rate is voided. */
function voidingWarnings({ standing }: Issued, number: number): Warning[] {
  const later = standing.flatMap((invoice) => (invoice.corrects?.includes(number) ? invoice.number : []));
  if (later.length === 0) return [];
  const message = `the corrections to invoice ${number} on number ${later.join(', ')} stand, at its rates. If those were wrong, issue its month again, and then void and issue those too`;
  return [{ code: 'corrections-stand', message }];
}

export const unknownInvoice = (distributor: string, number: number): Refusal =>
  new Refusal('unknown-invoice', `distributor "${distributor}" has no invoice ${number}`);
