/** Turns the charges that no invoice holds yet into lines, a sheet of them for each currency and tax treatment. */
import type { Month } from '../calendar';
import { type Amount, Decimal, ZERO, decimal, formatAmount, placesOf, sum } from '../money';
import type { ChargeKind } from '../timeline/outcome';
import { type Sale, isSaleOn } from './charges';
import type { DraftLine } from './events';
import {
  CAUSE_OF,
  type ExpectedCharge,
  type InvoiceLine,
  type Origin,
  type Span,
  type Treatment,
  spansOf,
  treatmentKey,
} from './invoice';
import { type Item, itemOf, mergeItems } from './items';
import { titleOf } from '../words';

/** Charges of one account, kind, month and origin: recorded between two revisions, or else expected. */
export interface Uninvoiced {
  treatment: Treatment;
  account: string;
  kind: ChargeKind;
  month: Month;
  origin: Origin;
  amount: Amount;
  paid?: Amount;
  revisions?: Span;
  expected?: ExpectedCharge;
  /** What an expected charge is for. */
  items?: Item[];
}

export interface Sheet {
  treatment: Treatment;
  lines: DraftLine[];
}

type LineName = Pick<InvoiceLine, 'account' | 'kind' | 'month'>;

/** The sum of a line's records. */
export const exactOf = ({ amount, rounding = '0' }: Pick<InvoiceLine, 'amount' | 'rounding'>): Decimal =>
  decimal(amount).minus(rounding);

export class Sheets {
  private readonly sheets = new Map<string, { treatment: Treatment; lines: Map<string, DraftLine> }>();
  private readonly returned = new Map<DraftLine, Span[]>();

  /** Charges of any month but this one are corrections. */
  constructor(private readonly month: Month) {}

  add({ treatment, account, kind, month, origin, amount, paid, revisions, expected, items = [] }: Uninvoiced): void {
    const cause = month === this.month ? null : CAUSE_OF[origin];
    const line = this.addTo(treatment, { account, kind, month, cause }, amount, paid !== undefined);
    if (expected)
      [line.expected, line.items] = [
        [...(line.expected ?? []), expected],
        [...(line.items ?? []), ...items],
      ];
    if (!revisions) return;
    line.revisions = spanning([...spansOf(line), revisions]);
    line.parts[origin] = { amount, paid };
  }

  /** Takes back a line of a void invoice of this month. */
  addAgain(treatment: Treatment, voided: InvoiceLine): void {
    const { account, kind, month, cause, paid } = voided;
    const line = this.addTo(treatment, { account, kind, month, cause }, exactOf(voided).toFixed(), paid !== null);
    this.returned.set(line, spansOf(voided));
  }

  /** In a fixed order. Their amounts are exact, and their lines have no numbers yet. */
  finish(): Sheet[] {
    // Between a void invoice's events and those that wait may lie some that a later invoice has taken.
    for (const [line, returned] of this.returned) {
      const spans = [...returned, ...spansOf(line)];
      [line.revisions, line.spans] = [spanning(spans), spans.length > 1 ? spans : undefined];
    }
    return inOrder(this.sheets).map(({ treatment, lines }) => ({ treatment, lines: inOrder(lines) }));
  }

  private addTo(
    treatment: Treatment,
    name: LineName & Pick<InvoiceLine, 'cause'>,
    amount: Amount,
    isPaid: boolean,
  ): DraftLine {
    const sheet = this.sheets.get(treatmentKey(treatment)) ?? { treatment, lines: new Map<string, DraftLine>() };
    this.sheets.set(treatmentKey(treatment), sheet);
    // Sorts the month's own lines first, then corrections by month. No name holds a control character.
    const key = [
      name.cause ? name.month : '',
      name.account || '\uFFFF',
      name.kind,
      name.cause,
      isPaid ? 'settled' : '',
    ].join('\n');
    const line = sheet.lines.get(key) ?? {
      line: 0,
      ...name,
      amount: '0',
      paid: isPaid ? '0' : null,
      revisions: null,
      parts: {},
    };
    sheet.lines.set(key, line);
    line.amount = sum([line.amount, amount]).toFixed();
    return line;
  }
}

const spanning = (spans: readonly Span[]): Span => [Math.min(...spans.flat()), Math.max(...spans.flat())];

function inOrder<T>(map: ReadonlyMap<string, T>): T[] {
  return [...map.keys()].sort().map((key) => map.get(key) as T);
}

/** How much earlier lines have added by rounding, for each account, kind and month. */
export class Roundings {
  private readonly sums = new Map<string, Decimal>();

  add({ account, kind, month }: LineName, currency: string, rounding: Amount): void {
    const key = [account, kind, month, currency].join('\n');
    this.sums.set(key, sum([this.sums.get(key) ?? ZERO, rounding]));
  }

  /**
   * Rounds a line so that it and those before it add up to their records' sum, rounded once. Half goes up whatever the
   * sign, because only that rounding does not depend on how the sum is divided.
   */
  round(line: LineName, currency: string, exact: Decimal): { amount: Amount; rounding?: Amount } {
    const before = this.sums.get([line.account, line.kind, line.month, currency].join('\n')) ?? ZERO;
    const rounded = exact.minus(before).toDecimalPlaces(placesOf(currency), Decimal.ROUND_HALF_CEIL);
    const amount = formatAmount(rounded, currency);
    if (rounded.eq(exact)) return { amount };
    const rounding = rounded.minus(exact).toFixed();
    this.add(line, currency, rounding);
    return { amount, rounding };
  }
}

/** A sale, with the event that made it. */
export type RecordedSale = Sale & { revision: number };

/** Gives those of the account's sales of that kind and month that have been recorded. */
export type SalesOf = (line: LineName) => readonly RecordedSale[];

export function salesOn(treatment: Treatment, line: InvoiceLine, salesOf: SalesOf): RecordedSale[] {
  const isHeld = ({ revision }: RecordedSale): boolean =>
    spansOf(line).some(([first, last]) => first <= revision && revision <= last);
  return salesOf(line).filter((sale) => isHeld(sale) && isSaleOn(sale, treatment, line));
}

/** A line as it is shown. Its items add up to its amount. */
export function withItems(treatment: Treatment, line: InvoiceLine, salesOf: SalesOf): InvoiceLine {
  const { currency } = treatment;
  const sold = [...salesOn(treatment, line, salesOf).flatMap(({ items }) => items), ...(line.items ?? [])];
  const items = mergeItems(sold, currency);
  const [only] = items;
  const rest = decimal(line.amount).minus(sum(items.map(({ amount }) => amount)));
  if (!only) return { ...line, items: [plainItem(titleOf(line.kind), line.amount, currency)] };
  if (rest.isZero()) return { ...line, items };
  if (items.length === 1 && only.quantity === '1')
    return { ...line, items: [plainItem(only.description, line.amount, currency)] };
  return { ...line, items: roundedItems(items, line.amount, currency) };
}

function plainItem(description: string, amount: Amount, currency: string): Item {
  return { ...itemOf(description, amount), amount: formatAmount(amount, currency) };
}

/** The last takes what rounding the others leaves. */
function roundedItems(items: readonly Item[], total: Amount, currency: string): Item[] {
  let left = decimal(total);
  return items.map((item, index) => {
    const amount = index === items.length - 1 ? left : decimal(item.amount).toDecimalPlaces(placesOf(currency));
    left = left.minus(amount);
    return { ...item, amount: formatAmount(amount, currency) };
  });
}

export function shownLines(lines: readonly DraftLine[]): InvoiceLine[] {
  return lines.filter(({ line }) => line > 0).map(({ parts, ...line }) => line);
}
