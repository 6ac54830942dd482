/** That invoices are numbered without gaps and add up, and that no charge is on two or has dropped out of one. */
import { sql } from 'kysely';
import type { AccountEvent } from '../../../../domain/events/account';
import { type EventOf, decodeEvent } from '../../../../domain/events/codec';
import { type StreamKind, streamName } from '../../../../domain/events/streams';
import { LineCheck, checkNumbering, checkTotals } from '../../../../domain/invoices/check';
import { type DraftBody, Register, type RegisterBody } from '../../../../domain/invoices/events';
import { type InvoiceLine, treatmentKey } from '../../../../domain/invoices/invoice';
import { shownLines } from '../../../../domain/invoices/lines';
import { fromScaled, toScaled } from '../../../../domain/money';
import type { EventLog, EventRef, ReadRange } from '../../../../infra/log/event-log';
import { PAGE_SIZE, pagesOfStream } from '../../../../infra/log/reading';
import type { RowOf, Table, Tables, WriteAccess } from '../../../../infra/read-db/read-db';
import { CHARGES } from '../../../../projections/charges';
import { DISTRIBUTORS } from '../../../../projections/distributors';
import { PendingRows } from '../../../../projections/projection';
import { inPages } from '../../reports/paging';
import { type Findings, complaintOf } from '../report';

/** What invoices hold of each row of `charges`, and the last event of a draft that held any of it. */
const HELD = {
  name: 'audit_invoiced',
  columns: { ...CHARGES.columns, stream: 'text', revision: 'integer', position: 'integer' },
  key: CHARGES.key,
  sums: CHARGES.sums,
} as const satisfies Table;

/** `db` holds the fresh fold of the log up to the position `through`. */
interface Source {
  log: EventLog;
  db: WriteAccess;
  through: number;
}

export async function checkInvoices(source: Source, findings: Findings): Promise<void> {
  await source.db.recreate([HELD]);
  const rates = new Set<string>();
  for await (const [event] of eventsIn(source, 'ledger', 'main')) {
    if (event.type === 'exchange-rate-set')
      rates.add(`${event.command.from} ${event.command.to} ${event.at.slice(0, 10)} ${event.command.rate}`);
  }
  const register = new Register();
  for await (const [claim, ref] of eventsIn(source, 'invoices', 'main')) {
    try {
      const problem = (await problemWithInvoices(source, claim, rates, findings)) ?? checkNumbering(register, claim);
      if (problem !== undefined) findings.blame('invoices', ref, problem);
      register.fold(claim);
    } catch (error) {
      findings.blame('invoices', ref, `is malformed: ${complaintOf(error)}`);
    }
  }
  await checkCommands(source, register, findings);
  await checkHeldOnce(source.db, findings);
  findings.finish('invoices');
}

async function* eventsIn<K extends StreamKind>(
  { log, through }: Source,
  kind: K,
  subject: string,
): AsyncGenerator<[EventOf<K>, EventRef]> {
  for await (const page of pagesOfStream(log, streamName(kind, subject)))
    for (const stored of page) if (stored.position <= through) yield [decodeEvent(stored) as EventOf<K>, stored];
}

async function problemWithInvoices(
  source: Source,
  claim: RegisterBody,
  rates: ReadonlySet<string>,
  findings: Findings,
): Promise<string | undefined> {
  const [owner] = await source.db.lookup(DISTRIBUTORS, DISTRIBUTORS.key, [[claim.distributor]]);
  if (!owner) return `invoices "${claim.distributor}", which is no distributor`;
  const sheets = new Map<string, InvoiceLine[]>();
  for await (const [draft, ref] of eventsIn(source, 'draft', claim.draft)) {
    const problem = await problemWithLines(source.log, draft);
    if (problem !== undefined) findings.blame('invoices', ref, problem);
    await hold(source.db, claim.distributor, draft, ref);
    const [key, lines] = [treatmentKey(draft.treatment), shownLines(draft.lines)];
    if (lines.length > 0 && !sheets.get(key)?.push(...lines)) sheets.set(key, lines);
  }
  for (const invoice of claim.invoices) {
    const { number, currency, payableIn, issuedOn, exchangeRate } = invoice;
    const problem = checkTotals({ ...invoice, lines: sheets.get(treatmentKey(invoice)) ?? [] }, owner.tax_rate);
    if (problem !== undefined) return problem;
    sheets.delete(treatmentKey(invoice));
    if (exchangeRate !== null && !rates.has(`${currency} ${payableIn} ${issuedOn} ${exchangeRate}`))
      return `converts invoice ${number} at ${exchangeRate}, which was never the rate for ${issuedOn}`;
  }
  return sheets.size > 0 ? 'has no invoice for some lines of its draft' : undefined;
}

/** Reads the records of many lines together, a page at a time. */
async function problemWithLines(log: EventLog, { treatment, lines }: DraftBody): Promise<string | undefined> {
  const checks = lines.map((line) => new LineCheck(treatment, line));
  let [batch, size] = [[] as (ReadRange & { check: LineCheck })[], 0];
  const ended = new Set<LineCheck>();
  const read = async (): Promise<void> => {
    const pages = await log.readStreams(batch);
    batch.forEach(({ check, limit }, index) => {
      if (pages[index]?.length !== limit) ended.add(check);
      for (const stored of pages[index] ?? [])
        if (stored.data.includes('"charges"')) check.add(decodeEvent(stored) as AccountEvent);
    });
    [batch, size] = [[], 0];
  };
  for (const check of checks) {
    const [first, last] = check.line.revisions ?? [0, -1];
    for (let from = first; from <= last && !ended.has(check); from += PAGE_SIZE) {
      const limit = Math.min(PAGE_SIZE, last - from + 1);
      batch.push({ stream: streamName('account', check.line.account), from, limit, check });
      if ((size += limit) >= PAGE_SIZE) await read();
    }
  }
  await read();
  const [beyond] = ended;
  if (beyond) return `has a line for events that account "${beyond.line.account}" does not have`;
  return checks.map((check) => check.problem()).find(Boolean);
}

async function hold(
  db: WriteAccess,
  distributor: string,
  { treatment, lines }: DraftBody,
  ref: EventRef,
): Promise<void> {
  const rows = new PendingRows(HELD);
  const { stream, revision, position } = ref;
  const { currency, vatIncluded, payableIn } = treatment;
  const shared = { distributor, currency, vat_included: vatIncluded ?? '', payable_in: payableIn ?? '' };
  for (const { line, month, account, kind, amount, paid } of lines) {
    const sums = { amount: line > 0 ? toScaled(amount) : 0, paid: toScaled(paid ?? '0') };
    rows.put({ ...shared, month, account, kind, settled: Number(paid !== null), ...sums, stream, revision, position });
  }
  await rows.flush(db);
}

/** A command that the register knows nothing of shows that the register has lost its end. */
async function checkCommands(source: Source, register: Register, findings: Findings): Promise<void> {
  const names = source.db.query
    .withTables<Tables<typeof DISTRIBUTORS>>()
    .selectFrom('distributors')
    .select('distributor');
  for await (const { distributor } of inPages(names, ['distributor'])) {
    for await (const [event, ref] of eventsIn(source, 'distributor', distributor)) {
      if (event.type !== 'invoices-issued') continue;
      if (String(register.numbersOf(distributor, event.command.month)) !== String(event.numbers))
        findings.blame('invoices', ref, `issues numbers ${event.numbers}, which the register does not show`);
    }
  }
}

/** What invoices hold and what waits for one must come to exactly what was charged. */
async function checkHeldOnce(db: WriteAccess, findings: Findings): Promise<void> {
  const same = sql.raw(CHARGES.key.map((name) => `t.${name} = h.${name}`).join(' AND '));
  const sumIn = (table: string): ReturnType<typeof sql> =>
    sql`(SELECT coalesce(sum(amount), 0) FROM ${sql.table(table)} t WHERE ${same})`;
  const wrong = sql<RowOf<typeof HELD> & { due: number }>`
    SELECT * FROM (SELECT h.*, ${sumIn('charges')} - ${sumIn('uninvoiced')} AS due FROM audit_invoiced h)
    WHERE amount <> due ORDER BY position LIMIT 1000`;
  for (const row of (await wrong.execute(db.query)).rows) {
    const [held, due] = [row.amount, row.due].map((amount) => fromScaled(amount, row.currency));
    const subject = `${row.kind} of account "${row.account}" in ${row.month}`;
    findings.blame('invoices', row, `brings what is invoiced for ${subject} to ${held}, where its charges give ${due}`);
  }
}
