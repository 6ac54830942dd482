import { Decimal, ZERO, formatAmount } from '../../money';
import { poolPlaces } from '../../places';
import { grouped, perQuantity, priced } from '../../plans/wording';
import type { Quoting } from '../../timeline/telling';
import { excessOf, excessPrice } from './excess';
import type { PoolPlan } from './plan';

/** A record is priced as if it were the month's only excess. */
export const quoting: Quoting<PoolPlan> = {
  price(plan, { row: network = '', billed: bytes }): ReturnType<Quoting['price']> {
    const { currency } = plan;
    const price = excessPrice(plan, network);
    if (price === undefined) return { figures: {}, rows: [] };
    const { billed, amount } = excessOf({ capacity: ZERO, used: new Decimal(bytes), price }, poolPlaces(plan));
    const excessCost = formatAmount(amount, currency);
    return {
      figures: { excessCost },
      rows: [
        ['Cost', `nothing within the pool's capacity on ${network}`],
        ['Excess rate', `${priced(price.rate, currency)} ${perQuantity(price.per, 'bytes')} begun`],
        ['As excess', `${grouped(billed.toFixed())} × ${price.rate} = ${priced(excessCost, currency)}`],
      ],
    };
  },
};
