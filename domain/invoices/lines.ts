/** Turns the charges that no invoice holds yet into lines, a sheet of them for each currency and tax treatment. */
import type { Month } from '../calendar';
import { type Amount, formatAmount, sum } from '../money';
import type { ChargeKind } from '../timeline/outcome';
import type { DraftLine } from './events';
import { CAUSE_OF, type ExpectedCharge, type InvoiceLine, type Origin, type Treatment, treatmentKey } from './invoice';

/** Charges of one account, kind, month and origin: recorded between two revisions, or else expected. */
export interface Uninvoiced {
  treatment: Treatment;
  account: string;
  kind: ChargeKind;
  month: Month;
  origin: Origin;
  amount: Amount;
  paid?: Amount;
  revisions?: [number, number];
  expected?: ExpectedCharge;
}

export interface Sheet {
  treatment: Treatment;
  lines: DraftLine[];
}

export class Sheets {
  private readonly sheets = new Map<string, { treatment: Treatment; lines: Map<string, DraftLine> }>();

  /** Charges of any month but this one are corrections. */
  constructor(private readonly month: Month) {}

  add({ treatment, account, kind, month, origin, amount, paid, revisions, expected }: Uninvoiced): void {
    const sheet = this.sheets.get(treatmentKey(treatment)) ?? { treatment, lines: new Map<string, DraftLine>() };
    this.sheets.set(treatmentKey(treatment), sheet);
    const cause = month === this.month ? null : CAUSE_OF[origin];
    // Sorts the month's own lines first, then corrections by month. No name holds a control character.
    const key = [cause ? month : '', account, kind, cause, paid === undefined ? '' : 'settled'].join('\n');
    const line = sheet.lines.get(key) ?? newLine({ account, kind, month, cause });
    sheet.lines.set(key, line);

    line.amount = formatAmount(sum([line.amount, amount]), treatment.currency);
    if (paid !== undefined)
      line.paid = formatAmount(sum([line.paid ?? '0', paid]), treatment.payableIn ?? treatment.currency);
    if (expected) (line.expected ??= []).push(expected);
    if (!revisions) return;
    const [first, last] = line.revisions ?? revisions;
    line.revisions = [Math.min(first, revisions[0]), Math.max(last, revisions[1])];
    line.parts[origin] = { amount, paid };
  }

  /** In a fixed order, with their lines numbered. */
  finish(): Sheet[] {
    return inOrder(this.sheets).map(({ treatment, lines }) => {
      let count = 0;
      const ordered = inOrder(lines);
      for (const line of ordered) if (Number(line.amount) !== 0 || Number(line.paid) !== 0) line.line = ++count;
      return { treatment, lines: ordered };
    });
  }
}

function newLine(key: Pick<InvoiceLine, 'account' | 'kind' | 'month' | 'cause'>): DraftLine {
  return { line: 0, ...key, amount: '0', paid: null, revisions: null, parts: {} };
}

function inOrder<T>(map: ReadonlyMap<string, T>): T[] {
  return [...map.keys()].sort().map((key) => map.get(key) as T);
}

export function shownLines(lines: readonly DraftLine[]): InvoiceLine[] {
  return lines.filter(({ line }) => line > 0).map(({ parts, ...line }) => line);
}
