import { type Billing, type Item, itemOf } from '../../invoices/items';
import { chargeOf } from '../../sentences';
import type { Outcome } from '../../timeline/outcome';
import { bytesText } from '../../words';
import { excessWorking } from './excess';
import { packWorking, terminationWorking } from './packs';

const MB = 2 ** 20;

function excessItems(outcome: Outcome): Item[] {
  return (excessWorking.of(outcome).excess ?? []).map(({ network, billed, rate, per, amount }) => ({
    ...(per === MB
      ? itemOf(`Excess on ${network}`, rate, billed, 'MB')
      : itemOf(`Excess on ${network}, in blocks of ${bytesText(per)}`, rate, billed)),
    amount,
  }));
}

function terminationItems(outcome: Outcome): Item[] {
  return (terminationWorking.of(outcome).terminations ?? []).map(({ pack, resource, fee, monthsLeft }) =>
    itemOf(`Rest of the term of pack ${pack}, ${resource}`, fee, monthsLeft, 'month'),
  );
}

function packItems(outcome: Outcome): Item[] {
  const { packs = [], days, daysInMonth } = packWorking.of(outcome);
  return packs.map(({ pack, resource, fee }) => {
    if (resource === undefined) return itemOf(`Additional pack ${pack}`, fee);
    if (days === daysInMonth) return itemOf(`Pack ${pack}, ${resource}`, fee, 1, 'month');
    return itemOf(`Pack ${pack}, ${resource}, ${days} of ${daysInMonth} days`, chargeOf(outcome, 'pack'));
  });
}

export const billing: Billing = {
  items(outcome, kind) {
    if (kind === 'excess') return excessItems(outcome);
    return kind === 'termination-fee' ? terminationItems(outcome) : packItems(outcome);
  },
};
