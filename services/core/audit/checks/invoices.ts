/** That invoices are numbered without gaps and add up, and that no charge is on two or has dropped out of one. */
import { sql } from 'kysely';
import { type EventOf, decodeEvent } from '../../../../domain/events/codec';
import { type StreamKind, streamName } from '../../../../domain/events/streams';
import { canonicalJson } from '../../../../domain/hash';
import { type Then, checkClaim, checkInvoice, checkNumbering, checkVoiding } from '../../../../domain/invoices/check';
import { occasionOf } from '../../../../domain/invoices/drafting';
import { type DraftBody, Register, type RegisterBody, draftOf, issuedIn } from '../../../../domain/invoices/events';
import { type InvoiceLine, isFirstFormat, treatmentKey } from '../../../../domain/invoices/invoice';
import { exactOf, shownLines } from '../../../../domain/invoices/lines';
import { type Dated, type Seller, detailsIn } from '../../../../domain/invoices/parties';
import { REST_PER_HUNDREDTH, fromScaled, restOf, toScaled } from '../../../../domain/money';
import type { EventLog, EventRef } from '../../../../infra/log/event-log';
import { pagesOfStream } from '../../../../infra/log/reading';
import type { RowOf, Table, Tables, WriteAccess } from '../../../../infra/read-db/read-db';
import { CHARGES } from '../../../../projections/charges';
import { DISTRIBUTORS, changesOf } from '../../../../projections/distributors';
import { PendingRows } from '../../../../projections/projection';
import { draftedLines, roundingsOf } from '../../ledger/invoicing/history';
import { inPages } from '../../reports/paging';
import { type Findings, complaintOf } from '../report';
import { DraftCheck } from './invoice-lines';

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

/** What the ledger's stream has said: every rate that was ever set, and every seller. */
interface Said {
  rates: Set<string>;
  sellers: Dated<Seller>[];
}

export async function checkInvoices(source: Source, findings: Findings): Promise<void> {
  await source.db.recreate([HELD]);
  const said: Said = { rates: new Set(), sellers: [] };
  for await (const [event] of eventsIn(source, 'ledger', 'main')) {
    if (event.type === 'seller-set') said.sellers.push({ at: Date.parse(event.at), details: detailsIn(event.command) });
    if (event.type === 'exchange-rate-set')
      said.rates.add(`${event.command.from} ${event.command.to} ${event.at.slice(0, 10)} ${event.command.rate}`);
  }
  const register = new Register();
  for await (const [claim, ref] of eventsIn(source, 'invoices', 'main')) {
    try {
      const claims = register.claimsOf(claim.distributor);
      const problem =
        claim.completion.type === 'invoice-voided'
          ? checkVoiding(claims, claim)
          : await problemWithInvoices(source, claim, claims, said, findings);
      const first = problem ?? checkNumbering(register, claim) ?? checkClaim(claim);
      if (first !== undefined) findings.blame('invoices', ref, first);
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
    for (const stored of page) {
      const event: unknown = stored.position <= through && decodeEvent(stored);
      if (event) yield [event as EventOf<K>, stored];
    }
}

async function problemWithInvoices(
  source: Source,
  claim: RegisterBody,
  claims: readonly RegisterBody[],
  said: Said,
  findings: Findings,
): Promise<string | undefined> {
  const { distributor, month, known = { seller: 0, distributor: 1 } } = claim;
  const [owner] = await source.db.lookup(DISTRIBUTORS, DISTRIBUTORS.key, [[distributor]]);
  if (!owner) return `invoices "${distributor}", which is no distributor`;
  const facts = { sellers: said.sellers.slice(0, known.seller), exchangeRate: () => undefined };
  const issued = issuedIn(claims);
  const then: Then = {
    month,
    issued,
    occasion: occasionOf(facts, changesOf(owner).slice(0, known.distributor), Date.parse(claim.at)),
    wasRate: (...rate) => said.rates.has(rate.join(' ')),
  };
  const months = [...new Set([...issued.months(), month])];
  const roundings = claim.invoices.some(isFirstFormat)
    ? undefined
    : await roundingsOf(source.db, distributor, months, issued);
  const check = new DraftCheck(source, then, roundings);

  const sheets = new Map<string, InvoiceLine[]>();
  let last: EventRef | undefined;
  for await (const [draft, ref] of eventsIn(source, 'draft', claim.draft)) {
    const problem = await check.problemWith({ ...draft.treatment, distributor }, draft.lines);
    if (problem !== undefined) findings.blame('invoices', ref, problem);
    if (draft.distributor !== distributor)
      findings.blame('invoices', ref, `is a draft for another than "${distributor}"`);
    await hold(source.db, distributor, draft, 1, (last = ref));
    const [key, lines] = [treatmentKey(draft.treatment), shownLines(draft.lines)];
    if (lines.length > 0 && !sheets.get(key)?.push(...lines)) sheets.set(key, lines);
  }
  for (const voided of issued.toReissue(month)) {
    const lines = await draftedLines(source.log, draftOf(claims, voided), voided);
    if (last) await hold(source.db, distributor, { treatment: voided, lines }, -1, last);
  }
  for (const invoice of claim.invoices) {
    const problem = checkInvoice(invoice, sheets.get(treatmentKey(invoice)) ?? [], then);
    if (problem !== undefined) return problem;
    sheets.delete(treatmentKey(invoice));
  }
  return sheets.size > 0 ? 'has no invoice for some lines of its draft' : undefined;
}

/** A void invoice holds its charges until its month is issued again, and then gives them up. */
async function hold(
  db: WriteAccess,
  distributor: string,
  { treatment, lines }: Pick<DraftBody, 'treatment' | 'lines'>,
  sign: 1 | -1,
  ref: EventRef,
): Promise<void> {
  const rows = new PendingRows(HELD);
  const { stream, revision, position } = ref;
  const { currency, vatIncluded, payableIn } = treatment;
  const shared = {
    distributor,
    currency,
    vat_included: vatIncluded ?? '',
    payable_in: payableIn ?? '',
    paid: 0,
    paid_rest: 0,
  };
  for (const { line, month, account, kind, amount, rounding, paid } of lines) {
    const exact = exactOf({ amount: line > 0 ? amount : '0', rounding })
      .times(sign)
      .toFixed();
    const sums = { amount: toScaled(exact), rest: restOf(exact) };
    rows.put({ ...shared, month, account, kind, settled: Number(paid !== null), ...sums, stream, revision, position });
  }
  await rows.flush(db);
}

/** A command that the register does not know in just that form shows that one of the two has been changed. */
async function checkCommands(source: Source, register: Register, findings: Findings): Promise<void> {
  const names = source.db.query
    .withTables<Tables<typeof DISTRIBUTORS>>()
    .selectFrom('distributors')
    .select('distributor');
  const textOf = ({ type, at, by, command, numbers }: RegisterBody['completion']): string =>
    canonicalJson({ type, at, by, command, numbers });
  for await (const { distributor } of inPages(names, ['distributor'])) {
    const claimed = new Set(register.claimsOf(distributor).map(({ completion }) => textOf(completion)));
    for await (const [event, ref] of eventsIn(source, 'distributor', distributor)) {
      if ((event.type === 'invoices-issued' || event.type === 'invoice-voided') && !claimed.has(textOf(event)))
        findings.blame('invoices', ref, `issues numbers ${event.numbers.join()}, which the register does not show`);
    }
  }
}

/** What invoices hold and what waits for one must come to exactly what was charged. */
async function checkHeldOnce(db: WriteAccess, findings: Findings): Promise<void> {
  const same = sql.raw(CHARGES.key.map((name) => `t.${name} = h.${name}`).join(' AND '));
  const sumIn = (table: string, column: string): ReturnType<typeof sql> =>
    sql`(SELECT coalesce(sum(${sql.ref(column)}), 0) FROM ${sql.table(table)} t WHERE ${same})`;
  const dueOf = (column: string): ReturnType<typeof sql> =>
    sql`${sumIn('charges', `t.${column}`)} - ${sumIn('uninvoiced', `t.${column}`)}`;
  const wrong = sql<RowOf<typeof HELD> & { due: number; due_rest: number }>`
    SELECT * FROM (SELECT h.*, ${dueOf('amount')} AS due, ${dueOf('rest')} AS due_rest FROM audit_invoiced h)
    WHERE (amount - due) * ${sql.lit(REST_PER_HUNDREDTH)} <> due_rest - rest ORDER BY position LIMIT 1000`;
  for (const row of (await wrong.execute(db.query)).rows) {
    const [held, due] = [
      fromScaled(row.amount, row.currency, row.rest),
      fromScaled(row.due, row.currency, row.due_rest),
    ];
    const subject = `${row.kind} of account "${row.account}" in ${row.month}`;
    findings.blame('invoices', row, `brings what is invoiced for ${subject} to ${held}, where its charges give ${due}`);
  }
}
