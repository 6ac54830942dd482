/**
 * How invoices are recorded. Their lines may need many appends, so they go first, into a draft stream of their own that
 * means nothing by itself. One append to the register then numbers the draft's invoices, and from then on they are issued.
 */
import type { Month } from '../calendar';
import type { Command } from '../commands/schemas';
import type { Body } from '../events/envelope';
import type { Amount } from '../money';
import type { InvoiceLine, IssuedInvoice, Origin, Treatment } from './invoice';

/** `parts` splits the amount by origin. A line whose charges cancel out is numbered 0, and is not shown. */
export interface DraftLine extends InvoiceLine {
  parts: Partial<Record<Origin, { amount: Amount; paid?: Amount }>>;
}

export interface DraftBody extends Body {
  type: 'lines-drafted';
  distributor: string;
  treatment: Treatment;
  lines: DraftLine[];
}

/** In the distributor's stream, where it makes the command's id known. */
export interface IssueBody extends Body {
  type: 'invoices-issued';
  command: Command<'issue-invoice'>;
  numbers: number[];
}

export interface RegisterBody extends Body {
  type: 'invoices-numbered';
  distributor: string;
  month: Month;
  /** The subject of the draft's stream. */
  draft: string;
  invoices: IssuedInvoice[];
  /** The event that is still to be added to the distributor's stream. */
  completion: IssueBody;
}

/** What the register's events fold to. */
export class Register {
  lastNumber = 0;
  /** Whoever claims numbers first completes the claim before, so only this one can be unfinished. */
  latest: RegisterBody | undefined;
  private readonly issued = new Map<string, Map<Month, number[]>>();

  fold(event: RegisterBody): this {
    const numbers = event.invoices.map(({ number }) => number);
    const months = this.issued.get(event.distributor) ?? new Map<Month, number[]>();
    this.issued.set(event.distributor, months.set(event.month, numbers));
    this.lastNumber += numbers.length;
    this.latest = event;
    return this;
  }

  numbersOf(distributor: string, month: Month): number[] | undefined {
    return this.issued.get(distributor)?.get(month);
  }

  countMonthsOf(distributor: string): number {
    return this.issued.get(distributor)?.size ?? 0;
  }
}
