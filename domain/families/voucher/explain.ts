import { decimal, formatAmount } from '../../money';
import { inUnit } from '../../sentences';
import type { Outcome } from '../../timeline/outcome';
import type { Explained, Explaining } from '../../timeline/telling';
import { counted } from '../../words';
import { optionSentences } from '../options';
import { loadWorking, validityWorking } from './load';
import { isLot, lotNumber } from './lots';
import type { Lot, LotKey } from './state';

function loadSentences({ outcome, currency }: Explained): string[] {
  const { vouchers = [] } = loadWorking.of(outcome);
  return vouchers.map(
    ({ voucher, count, units, price }) =>
      `${count} × ${voucher}, each of ${inUnit(units, 'units')} at ${inUnit(price, currency)}, is ${inUnit(decimal(price).times(count), currency)}.`,
  );
}

function validitySentences({ outcome }: Explained): string[] {
  const { validity } = validityWorking.of(outcome);
  if (!validity || validity.months + validity.days === 0) return [];
  const { from, months, days, cappedAt } = validity;
  const cap = cappedAt ? `, but no further than ${cappedAt}` : '';
  return [`Validity runs on from ${from} by ${counted(months, 'month')} and ${counted(days, 'day')}${cap}.`];
}

/** "lot 2 (iridium-600, loaded on 2024-03-01)". */
function lotName(key: LotKey, steps: readonly Outcome[]): string {
  const lot = steps.find(({ facts }) => facts?.[key]?.[1])?.facts?.[key]?.[1] as Lot | undefined;
  return `lot ${lotNumber(key)}${lot ? ` (${lot.voucher ?? 'an adjustment'}, loaded on ${lot.loadedOn})` : ''}`;
}

export const explain: Explaining = {
  working: (explained) => [...loadSentences(explained), ...validitySentences(explained), ...optionSentences(explained)],
  readsSteps: true,
  draws: ({ outcome, unit, steps }) =>
    Object.entries(outcome.counters ?? {}).flatMap(([key, change]) => {
      if (!isLot(key) || !change.startsWith('-')) return [];
      const [amount, name] = [formatAmount(decimal(change).abs(), unit), lotName(key, steps)];
      return { from: 'lot', amount, unit, name, sentence: `${amount} ${unit} of that is from ${name}.` };
    }),
};
