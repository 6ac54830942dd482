/** That each drafted line is the sum of its records, rounded as it should be, and settles no more than was paid. */
import { decodeEvent } from '../../../../domain/events/codec';
import { streamName } from '../../../../domain/events/streams';
import { type Addressed, amountOfSale, paymentKey } from '../../../../domain/invoices/charges';
import { LineCheck, type Then, checkAdvance, checkRounding } from '../../../../domain/invoices/check';
import { type InvoiceLine, paymentCurrency } from '../../../../domain/invoices/invoice';
import { type Roundings, type SalesOf, salesOn } from '../../../../domain/invoices/lines';
import { groupBy } from '../../../../domain/invoices/totals';
import { sum } from '../../../../domain/money';
import type { EventLog, ReadRange } from '../../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import type { ReadAccess } from '../../../../infra/read-db/read-db';
import { PAYMENTS } from '../../../../projections/payments';
import { salesFor } from '../../../../projections/sales';
import { SNAPSHOTS, accountOfSnapshot } from '../../../../projections/snapshots';
import { paidLoads, paymentFacts } from '../../ledger/invoicing/history';

/** `db` holds the fresh fold of the log. */
interface Source {
  log: EventLog;
  db: ReadAccess;
}

/** Reads the records of many lines together, a page at a time. */
async function addRecords({ log, db }: Source, checks: readonly LineCheck[]): Promise<string | undefined> {
  const names = [...new Set(checks.map(({ line }) => line.account))].map((account) => [account]);
  const heads = new Map(
    (await db.lookup(SNAPSHOTS, SNAPSHOTS.key, names)).map((row) => [
      row.account,
      accountOfSnapshot(row.snapshot).head,
    ]),
  );
  let [batch, size] = [[] as (ReadRange & { check: LineCheck })[], 0];
  const ended = new Set<LineCheck>();
  const read = async (): Promise<void> => {
    const pages = await log.readStreams(batch);
    batch.forEach(({ check, limit }, index) => {
      const head = heads.get(check.line.account);
      if (!head || pages[index]?.length !== limit) return void ended.add(check);
      for (const stored of pages[index] ?? [])
        if (stored.data.includes('"charges"')) check.add(decodeEvent(stored), head);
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
  return beyond && `has a line for events that account "${beyond.line.account}" does not have`;
}

/** Checks one claim's lines, some at a time, in the order in which they were drafted. */
export class DraftCheck {
  /** What the claim's earlier lines have counted of each payment. */
  private readonly counted = new Map<string, { paid: string; worth: string }[]>();

  /** `roundings` is undefined for a claim of the first release, which rounded no line. */
  constructor(
    private readonly source: Source,
    private readonly then: Then,
    private readonly roundings: Roundings | undefined,
  ) {}

  async problemWith(invoice: Addressed, lines: readonly InvoiceLine[]): Promise<string | undefined> {
    const { roundings, source } = this;
    const checks = lines.map((line) => new LineCheck(invoice, line));
    const salesOf = await salesFor(
      source.db,
      invoice.distributor,
      lines.filter(({ kind, advances }) => kind === 'one-off' || advances),
    );
    for (const check of checks.filter(({ line }) => line.kind === 'one-off'))
      check.addShare(sum(salesOn(invoice, check.line, salesOf).map(amountOfSale)));
    return (
      (await addRecords(
        source,
        checks.filter(({ line }) => line.kind !== 'one-off'),
      )) ??
      checks.map((check) => check.problem(!roundings)).find(Boolean) ??
      lines.map((line) => roundings && checkRounding(line, invoice.currency, roundings)).find(Boolean) ??
      (await this.problemWithAdvances(invoice, lines, salesOf))
    );
  }

  private async problemWithAdvances(
    invoice: Addressed,
    lines: readonly InvoiceLine[],
    salesOf: SalesOf,
  ): Promise<string | undefined> {
    const [{ db }, { issued, occasion, wasRate }] = [this.source, this.then];
    const { distributor, currency, payableIn } = invoice;
    const all = lines.flatMap((line) =>
      (line.advances ?? []).map((advance) => ({
        line,
        advance,
        key: paymentKey(line.account, advance.load, advance.reference),
      })),
    );
    if (all.length === 0) return undefined;
    const keys = [...new Set(all.map(({ key }) => key))];
    const [loads, factsOf] = [
      await paidLoads(db, distributor, keys),
      await paymentFacts(db, distributor, keys, issued),
    ];
    const recorded = new Map(
      groupBy(await db.lookup(PAYMENTS, ['distributor'], [[distributor]]), ({ reference }) => reference),
    );
    for (const { line, advance, key } of all) {
      const named = salesOn(invoice, line, salesOf).flatMap(({ load }) =>
        load && paymentKey(line.account, load.id, load.reference) === key ? load : [],
      );
      if (named.length === 0)
        return `cites payment "${advance.reference ?? advance.load}", which no load of its line names`;
      const name = paymentCurrency(invoice) + key;
      const counted = [...(this.counted.get(name) ?? factsOf(key, paymentCurrency(invoice)).counted), advance];
      this.counted.set(name, counted);
      const days = [occasion.day, ...[...named, ...(loads.get(key) ?? [])].map(({ day }) => day)];
      const problem = checkAdvance(advance, invoice, {
        paid: sum(counted.map(({ paid }) => paid)),
        worth: sum(counted.map(({ worth }) => worth)),
        amounts: [
          ...(loads.get(key) ?? []).map(({ paid }) => paid),
          ...(recorded.get(key) ?? []).map(({ amount }) => amount),
        ],
        isRate: (rate) =>
          payableIn === null
            ? rate === '1'
            : rate === line.exchangeRate || days.some((day) => wasRate(currency, payableIn, day, rate)),
      });
      if (problem !== undefined) return problem;
    }
    return undefined;
  }
}
