import { type Billing, type LotChange, itemOf } from '../../invoices/items';
import type { Amount } from '../../money';
import { optionItems } from '../options';
import { loadWorking } from './load';
import { isLot } from './lots';

export const billing: Billing = {
  items(outcome, kind) {
    if (kind === 'option') return optionItems(outcome);
    const { vouchers = [] } = loadWorking.of(outcome);
    return kind === 'voucher'
      ? vouchers.map(({ voucher, price, count }) => itemOf(`Voucher ${voucher}`, price, count))
      : [];
  },
  lots(outcome) {
    // A load's lots are counted in the order of its vouchers.
    const { vouchers } = loadWorking.of(outcome);
    const prices = vouchers?.flatMap(({ units, count, price }) =>
      units === '0' ? [] : Array<Amount>(count).fill(price),
    );
    const changes: LotChange[] = [];
    for (const [lot, change] of Object.entries(outcome.counters ?? {}))
      if (isLot(lot)) changes.push({ lot, change, price: change.startsWith('-') ? undefined : prices?.shift() });
    return changes;
  },
};
