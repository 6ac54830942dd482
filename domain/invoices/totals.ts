/** The arithmetic at the foot of an invoice. Tax is worked out once for each rate, on the sum of its lines. */
import { type Amount, Decimal, type Unit, ZERO, decimal, firstPlacesOf, formatAmount, placesOf, sum } from '../money';
import { type InvoiceLine, RATES, type Rates, type TaxRow, type Totals, type Treatment } from './invoice';

export type PricedLine = Pick<InvoiceLine, 'kind' | 'amount' | 'paid' | 'advances'> & Rates;

/** Half away from zero, so that a credit note mirrors the invoice that it undoes. */
export const rounded = (exact: Decimal, unit: Unit): Decimal =>
  exact.toDecimalPlaces(placesOf(unit), Decimal.ROUND_HALF_UP);

export function groupBy<T, K>(items: readonly T[], keyOf: (item: T) => K): [K, T[]][] {
  const groups = new Map<K, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups];
}

const pricedSum = (lines: readonly PricedLine[]): Decimal => sum(lines.map(({ amount }) => amount));

export const settledOn = ({ advances = [] }: PricedLine): Decimal => sum(advances.map(({ worth }) => worth));

/** The sums of some lines of one invoice. `own` are the rates of those that have none of their own. */
export class Pricing {
  constructor(
    private readonly treatment: Treatment,
    private readonly own: Rates,
  ) {}

  taxRateOf(line: Rates): Amount {
    return this.treatment.vatIncluded ?? line.taxRate ?? this.own.taxRate ?? '0';
  }

  /** A one-off charge is no plan's price, so it has no discount. */
  discountOn(lines: readonly PricedLine[]): Decimal {
    const listed = lines.filter(({ kind }) => kind !== 'one-off');
    const groups = groupBy(listed, (line) => line.discountRate ?? this.own.discountRate ?? '0');
    return sum(groups.map(([rate, some]) => rounded(pricedSum(some).times(rate).div(100), this.treatment.currency)));
  }

  taxRows(
    lines: readonly PricedLine[],
  ): (Record<'discount' | 'net' | 'tax', Decimal> & { rate: Amount; lines: PricedLine[] })[] {
    return groupBy(lines, (line) => this.taxRateOf(line)).map(([rate, some]) => {
      const discount = this.discountOn(some);
      const priced = pricedSum(some).minus(discount);
      const tax = rounded(this.exactTax(priced, rate), this.treatment.currency);
      return {
        rate,
        discount,
        net: this.treatment.vatIncluded === null ? priced : priced.minus(tax),
        tax,
        lines: some,
      };
    });
  }

  totalOf(lines: readonly PricedLine[]): Decimal {
    return sum(this.taxRows(lines).flatMap(({ net, tax }) => [net, tax]));
  }

  dueOn(lines: readonly PricedLine[]): Decimal {
    return this.totalOf(lines).minus(sum(lines.map(settledOn)));
  }

  /** Undefined while a rate that it needs is missing. */
  payableOn(lines: readonly PricedLine[], payableIn: string): Decimal | undefined {
    if (lines.some(({ advances = [] }) => advances.some(({ paid, rate }) => rate === null && Number(paid) > 0)))
      return undefined;
    const groups = groupBy(lines, (line) => line.exchangeRate ?? this.own.exchangeRate);
    const parts = groups.map(([rate, some]) => converted(this.dueOn(some), rate));
    return parts.every((part) => part !== undefined) ? sum(parts.map((part) => rounded(part, payableIn))) : undefined;
  }

  /** The tax of lines at one rate. It is converted before it is rounded, because Japan allows one rounding. */
  taxInYen(lines: readonly PricedLine[], taxRate: Amount): Decimal | undefined {
    const parts = groupBy(lines, (line) => line.yenRate ?? this.own.yenRate).map(([rate, some]) =>
      converted(this.exactTax(pricedSum(some).minus(this.discountOn(some)), taxRate), rate),
    );
    return parts.every((part) => part !== undefined) ? rounded(sum(parts), 'JPY') : undefined;
  }

  private exactTax(priced: Decimal, rate: Amount): Decimal {
    return priced.times(rate).div(this.treatment.vatIncluded === null ? 100 : decimal(rate).plus(100));
  }
}

const converted = (amount: Decimal, rate: Amount | undefined): Decimal | undefined =>
  amount.isZero() ? ZERO : rate === undefined ? undefined : amount.times(rate);

/** The rates that an invoice shows as its own: the day's, unless it holds only corrections that agree on others. */
function ownRates(treatment: Treatment, lines: readonly PricedLine[], today: Rates): Rates {
  const own = { ...today };
  for (const name of RATES) {
    const kept = new Set(lines.map((line) => line[name]));
    if (kept.size === 1 && !kept.has(undefined)) own[name] = [...kept][0];
  }
  // What was paid too much is owed back at the rate at which it was counted.
  const fresh = lines.filter(({ exchangeRate }) => exchangeRate === undefined);
  const counted = fresh.flatMap(({ advances = [] }) => advances).findLast(({ paid }) => Number(paid) > 0)?.rate;
  const due = new Pricing(treatment, own).dueOn(fresh);
  if (counted && (due.lt(0) || (due.isZero() && own.exchangeRate === undefined))) own.exchangeRate = counted;
  return own;
}

/** `today` are the rates of the day of issue. `needsYen` is set for a qualified invoice in another currency. */
export function totalsOf(treatment: Treatment, lines: readonly PricedLine[], today: Rates, needsYen = false): Totals {
  const { currency, payableIn } = treatment;
  const own = ownRates(treatment, lines, today);
  const pricing = new Pricing(treatment, own);
  const money = (...amounts: (Decimal | Amount)[]): Amount => formatAmount(sum(amounts), currency);
  const taxes = pricing.taxRows(lines).map(({ rate, discount, net, tax, lines: some }): TaxRow => {
    const taxInYen = needsYen ? pricing.taxInYen(some, rate)?.toFixed() : undefined;
    return { rate, discount: money(discount), net: money(net), tax: money(tax), ...(taxInYen && { taxInYen }) };
  });
  const column = (name: 'discount' | 'net' | 'tax'): Amount => money(...taxes.map((row) => row[name]));
  const payable = payableIn === null ? undefined : pricing.payableOn(lines, payableIn);
  const yen = taxes.map(({ taxInYen }) => taxInYen);
  return {
    discountRate: own.discountRate ?? '0',
    discount: column('discount'),
    net: column('net'),
    taxRate: pricing.taxRateOf({}),
    tax: column('tax'),
    taxes,
    total: money(column('net'), column('tax')),
    settled: money(sum(lines.map(settledOn))),
    due: money(pricing.dueOn(lines)),
    exchangeRate: (payableIn && own.exchangeRate) ?? null,
    payable: payable && payableIn ? formatAmount(payable, payableIn) : null,
    ...(needsYen && {
      yenRate: own.yenRate,
      taxInYen: yen.every((part) => part !== undefined) ? sum(yen).toFixed() : null,
    }),
  };
}

/** As the first release worked them out, for checking what it issued. `addedRate` is the distributor's. */
export function firstTotalsOf(
  { currency, vatIncluded, payableIn }: Treatment,
  lines: readonly PricedLine[],
  addedRate: Amount,
  exchangeRate: Amount | null,
): Totals {
  const written = (exact: Decimal, unit = currency): Amount =>
    exact.toFixed(Math.max(firstPlacesOf(unit), exact.decimalPlaces()));
  const rate = decimal(vatIncluded ?? addedRate);
  const taxOn = (priced: Decimal): Decimal =>
    priced
      .times(rate)
      .div(vatIncluded === null ? 100 : rate.plus(100))
      .toDecimalPlaces(firstPlacesOf(currency));
  const withTax = (priced: Decimal): Decimal => (vatIncluded === null ? priced.plus(taxOn(priced)) : priced);

  const [tax, total] = [taxOn(pricedSum(lines)), withTax(pricedSum(lines))];
  const settled = withTax(pricedSum(lines.filter(({ paid }) => paid !== null)));
  const due = total.minus(settled);
  const payable = payableIn === null ? undefined : converted(due, exchangeRate ?? undefined);
  return {
    net: written(total.minus(tax)),
    taxRate: rate.toFixed(),
    tax: written(tax),
    total: written(total),
    settled: written(settled),
    due: written(due),
    exchangeRate: payableIn === null ? null : exchangeRate,
    payable: payable && payableIn ? written(payable.toDecimalPlaces(firstPlacesOf(payableIn)), payableIn) : null,
  };
}

export const typeOf = (total: Amount): 'invoice' | 'credit-note' => (total.startsWith('-') ? 'credit-note' : 'invoice');

export function ratesOf({ taxRate, discountRate = '0', exchangeRate, yenRate }: Totals): Rates {
  return { taxRate, discountRate, exchangeRate: exchangeRate ?? undefined, yenRate };
}
