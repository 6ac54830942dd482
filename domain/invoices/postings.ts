/** The movements of what a distributor owes, in order of time. They add up to what is outstanding. */
import type { Instant } from '../calendar';
import { type Decimal, ZERO, decimal } from '../money';
import { type Citation, type Dealings, askedBy, leftOf } from './receivable';
import { groupBy } from './totals';
import { monthName, titleOf } from './wording';

export interface Posting {
  at: Instant;
  /** `advance` takes back the part of a payment that an invoice has already left out, as settled. */
  type: 'invoice' | 'credit-note' | 'payment' | 'payment-reversed' | 'advance';
  number: number | null;
  reference: string | null;
  description: string;
  amount: Decimal;
}

/** A posting, with what it does to the payments of some references. */
type Step = Posting & { recorded?: Decimal; cites?: Citation[]; withdraws?: Citation[] };

function stepsOf({ invoices, payments, citations }: Dealings): Step[] {
  const cited = new Map(groupBy(citations, ({ number }) => number));
  const issuedAt = new Map(invoices.map(({ number, at }) => [number, at]));
  const ofInvoices = invoices.map((invoice): Step => {
    const { type, number, month, voids } = invoice;
    const about = voids === undefined ? ` for ${monthName(month)}` : `, which voids ${voids}`;
    const description = titleOf(invoice) + about;
    const at = Math.max(invoice.at, issuedAt.get(voids ?? number) ?? 0);
    return {
      at,
      type,
      number,
      reference: null,
      description,
      amount: askedBy(invoice),
      cites: cited.get(number),
      withdraws: cited.get(voids ?? 0),
    };
  });
  const ofPayments = payments.flatMap(({ at, reference, amount, invoice: number, reversedAt, reason }): Step[] => {
    const recorded = decimal(amount);
    const received: Step = {
      at,
      type: 'payment',
      number,
      reference,
      description: `Payment ${reference}`,
      amount: recorded.neg(),
      recorded,
    };
    if (reversedAt === null) return [received];
    const description = `Payment ${reference} reversed: ${reason}`;
    return [
      received,
      {
        ...received,
        at: reversedAt,
        type: 'payment-reversed',
        description,
        amount: recorded,
        recorded: recorded.neg(),
      },
    ];
  });
  return [...ofInvoices, ...ofPayments].sort((a, b) => a.at - b.at);
}

export function postingsOf(dealings: Dealings): Posting[] {
  const known = new Map<string, { recorded: Decimal; cited: Citation[] }>();
  return stepsOf(dealings).flatMap(({ recorded, cites = [], withdraws = [], ...posting }) => {
    const references = recorded
      ? [posting.reference as string]
      : [...cites, ...withdraws].map(({ reference }) => reference);
    const advances = [...new Set(references)].flatMap((reference): Posting[] => {
      const was = known.get(reference) ?? { recorded: ZERO, cited: [] };
      const cited = [...was.cited, ...cites].filter(
        (each) => each.reference === reference && !withdraws.includes(each),
      );
      const now = { recorded: was.recorded.plus(recorded ?? ZERO), cited };
      known.set(reference, now);
      const amount = leftOf(was.recorded, was.cited)
        .minus(leftOf(now.recorded, cited))
        .plus(recorded ?? ZERO);
      const description = `Payment ${reference}, ${amount.gt(0) ? 'counted' : 'no longer counted'} as settled in advance`;
      return amount.isZero() ? [] : [{ ...posting, type: 'advance', reference, description, amount }];
    });
    return [posting, ...advances];
  });
}
