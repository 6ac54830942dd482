import { decimal, formatAmount } from '../../money';
import { inUnit } from '../../sentences';
import type { Explained, Explaining } from '../../timeline/telling';
import { charged, moved } from '../sums';
import { reactivationWorking } from './commands';
import { shortfallWorking } from './periods';

const REACTIVATION_CAUSES = {
  lapsed: 'the account had lapsed',
  'zero-balance': 'the balance had been zero for too long',
};

const GOODWILL = 'The operator bears the adjustment, so it is offset on the invoice.';

function shortfallSentences({ outcome, currency }: Explained): string[] {
  const { minimum, shortfall } = shortfallWorking.of(outcome);
  if (!minimum || !shortfall) return [];
  const [counted, taken] = [decimal(minimum).minus(shortfall), moved(outcome, 'shortfall').neg()];
  return [
    `The period's minimum was ${inUnit(minimum, currency)} and ${inUnit(counted, currency)} counted towards it, which leaves a shortfall of ${inUnit(shortfall, currency)}.`,
    ...(taken.lt(shortfall) ? [`The balance held only ${inUnit(taken, currency)} of that, and no more is taken.`] : []),
  ];
}

export const explain: Explaining = {
  working(explained) {
    const { reactivationCause } = reactivationWorking.of(explained.outcome);
    return [
      ...shortfallSentences(explained),
      ...(charged(explained.outcome, 'goodwill').isZero() ? [] : [GOODWILL]),
      ...(reactivationCause ? [`A reactivation fee is due, because ${REACTIVATION_CAUSES[reactivationCause]}.`] : []),
    ];
  },
  draws: ({ outcome, unit }) =>
    Object.values(outcome.balance ?? {})
      .filter((change) => change.startsWith('-'))
      .map((change) => ({ from: 'balance', amount: formatAmount(decimal(change).abs(), unit), unit, name: null })),
};
