/**
 * What the payments that loads name settle. A reference is one payment, however many loads name it and however often
 * they are corrected, so each invoice counts only the difference between that payment and what others have counted.
 */
import type { Day } from '../calendar';
import { type Amount, Decimal, ZERO, decimal, formatAmount, sum } from '../money';
import { type Sale, amountOfSale, paymentKey } from './charges';
import { type Advance, type InvoiceLine, type Treatment, paymentCurrency } from './invoice';
import { groupBy, rounded } from './totals';

/** All that is known of one payment, in one currency. */
export interface PaymentFacts {
  /** What the first load that still stands and gave `paid` said. */
  declared?: { paid: Amount; day: Day };
  /** The amount of the `record-payment` with this reference, unless it was reversed. */
  recorded?: Amount;
  /** What invoices that stand have counted. */
  counted: Pick<Advance, 'paid' | 'worth' | 'recorded'>[];
}

export interface Settling {
  treatment: Treatment;
  factsOf: (key: string, currency: string) => PaymentFacts;
  /** The rate for a load of that day. */
  rateOn: (day: Day) => Amount | undefined;
  /** What is owed for so much of this line, with its discount and tax. */
  owedFor: (amount: Decimal) => Decimal;
}

type Counted = { paid: Decimal; worth: Decimal; rate?: Amount };

const total = (counted: PaymentFacts['counted'], field: 'paid' | 'worth'): Decimal =>
  sum(counted.map((each) => each[field]));

function countDeclared({ declared, counted }: PaymentFacts, { treatment, rateOn }: Settling): Counted {
  const before = counted.filter(({ recorded }) => !recorded);
  const taken = total(counted, 'paid').minus(total(before, 'paid'));
  const whole = Decimal.max(ZERO, decimal(declared?.paid ?? '0').minus(taken));
  const paid = whole.minus(total(before, 'paid'));
  if (paid.isZero()) return { paid, worth: ZERO };
  if (!declared || whole.isZero()) return { paid, worth: total(before, 'worth').neg() };
  const rate = rateOn(declared.day);
  return {
    paid,
    rate,
    worth: rate ? rounded(whole.div(rate), treatment.currency).minus(total(before, 'worth')) : ZERO,
  };
}

/** A recorded payment may be for more than its loads, so they take only what they cost. */
function countRecorded(
  { recorded = '0', counted }: PaymentFacts,
  owed: Decimal,
  day: Day,
  settling: Settling,
): Counted {
  const { treatment, rateOn } = settling;
  const left = decimal(recorded).minus(total(counted, 'paid'));
  if (left.lte(0) || owed.lte(0)) return { paid: ZERO, worth: ZERO };
  const rate = rateOn(day);
  if (rate === undefined) return { paid: left, worth: ZERO };
  const cost = rounded(owed.times(rate), paymentCurrency(treatment));
  return left.gte(cost)
    ? { paid: cost, rate, worth: owed }
    : { paid: left, rate, worth: rounded(left.div(rate), treatment.currency) };
}

/** One for each payment that the line's sales name. Each is added to what `factsOf` has as counted. */
export function advancesOn(line: InvoiceLine, sales: readonly Sale[], settling: Settling): Advance[] {
  const { treatment } = settling;
  const currency = paymentCurrency(treatment);
  const loads = sales.flatMap((sale) => (sale.load ? { ...sale.load, amount: amountOfSale(sale) } : []));
  return groupBy(loads, ({ id, reference }) => paymentKey(line.account, id, reference)).flatMap(([key, some]) => {
    const { id, day, reference } = some.at(-1) as (typeof loads)[number];
    const [facts, amount] = [settling.factsOf(key, currency), sum(some.map((load) => load.amount))];
    const isDeclared = line.paid !== null;
    // A load that gave `paid` counts the whole payment, on its own line.
    const open = facts.declared ? { counted: [] } : facts;
    const { paid, worth, rate } = isDeclared
      ? countDeclared(facts, settling)
      : countRecorded(open, settling.owedFor(amount), day, settling);
    if (amount.isZero() && paid.isZero()) return [];
    const advance: Advance = {
      load: id,
      reference,
      paid: formatAmount(paid, currency),
      rate: rate ?? null,
      worth: formatAmount(worth, treatment.currency),
      ...(!isDeclared && !paid.isZero() && { recorded: true }),
    };
    facts.counted.push(advance);
    return advance;
  });
}
