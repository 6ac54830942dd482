import { type Billing, itemOf } from '../../invoices/items';
import { optionItems } from '../options';
import { segmentWorking } from './segments';

export const billing: Billing = {
  items(outcome, kind) {
    if (kind === 'option') return optionItems(outcome);
    const { segment } = segmentWorking.of(outcome);
    const charge = outcome.charges?.find((each) => each.kind === 'subscription');
    if (kind !== 'subscription' || !segment || !charge) return [];
    const share = segment.days < segment.daysInMonth ? `, ${segment.days} of ${segment.daysInMonth} days` : '';
    return [itemOf(`Subscription ${outcome.plan}${share}`, charge.amount, 1, share ? undefined : 'month')];
  },
  isIncluded: ({ rating, charges, uncovered }) => rating !== undefined && !charges && !uncovered,
};
