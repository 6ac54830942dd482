import { decimal, formatAmount } from '../../money';
import { exactly, priced, quotedCost } from '../../plans/wording';
import { exactCost } from '../../rating';
import type { QuoteRow, Quoting } from '../../timeline/telling';
import type { AllowancePlan } from './plan';
import { runOnCost, splitRecord } from './split';

/** A quote's `cost` is that inside the allowance. Told what is left of it, the quote also splits the record. */
export const quoting: Quoting<AllowancePlan> = {
  left: 'allowance',
  price({ currency }, rating, { rate: [label, rateWords], left }): ReturnType<Quoting['price']> {
    const { billed, per, cost, rate, runOnRate = rate } = rating;
    const beyond = formatAmount(runOnCost(rating), currency);
    const second = rating.runOnRate === undefined ? '' : `, and ${priced(runOnRate, currency)} beyond the allowance`;
    const rows: QuoteRow[] = [
      [label, rateWords + second],
      ['Inside the allowance', quotedCost(rating, rate, cost, currency)],
      ['Beyond it', quotedCost(rating, runOnRate, beyond, currency)],
    ];
    if (left === undefined) return { figures: { runOnCost: beyond }, rows };

    const split = splitRecord(rating, decimal(left));
    const [allowanceUsed, invoiced] = [formatAmount(split.used, currency), formatAmount(split.billed, currency)];
    const [inside, runOn] = [rate, runOnRate].map((each) => exactly(exactCost(billed, each, per)));
    const edge =
      split.used.isZero() || decimal(cost).lte(left) ? '' : `${runOn} × (1 − ${allowanceUsed} ÷ ${inside}) → `;
    rows.push(
      ['Allowance used', `${priced(allowanceUsed, currency)} of the ${priced(left, currency)} left`],
      ['Invoiced', `${edge}${priced(invoiced, currency)}`],
    );
    return { figures: { runOnCost: beyond, allowanceUsed, invoiced }, rows };
  },
};
