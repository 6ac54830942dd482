/** A monthly cap on what usage is billed beyond what the plan includes. It limits grants, and never what is charged. */
import { isZero } from '../display';
import type { Fields } from '../events/values';
import { type Amount, Decimal, ZERO, decimal, formatAmount } from '../money';
import { inUnit } from '../sentences';
import type { Facts } from '../timeline/state';
import type { Meter, Panel, Summarised } from '../timeline/summary';
import type { Explained } from '../timeline/telling';
import { amount } from '../view-values';
import { bytesText } from '../words';
import { amountMeter, warnIf } from './summaries';
import { workingOf } from './working';

export interface CapFacts extends Facts {
  cap?: Amount;
}

/** The cap that a command sets, which is null if it lifts it, and what the month had spent where that can be told. */
export const capWorking = workingOf<{ cap: Amount | null; spent?: Amount }>();

export const capFields = {
  cap: amount.optional().describe('The monthly spending cap. This and the next two are absent without one'),
  capSpent: amount.optional().describe("What the month's usage is billed so far"),
  capLeft: amount.optional(),
};

export function capView({ cap }: CapFacts, spentSoFar: () => Decimal, currency: string): Fields<typeof capFields> {
  if (cap === undefined) return {};
  const spent = spentSoFar();
  return {
    cap: formatAmount(cap, currency),
    capSpent: formatAmount(spent, currency),
    capLeft: formatAmount(Decimal.max(ZERO, decimal(cap).minus(spent)), currency),
  };
}

type CapView = Summarised<Fields<typeof capFields>>;

function capMeters({ cap, capSpent = '0', capLeft, currency }: CapView): Meter[] {
  if (cap === undefined) return [];
  const note = isZero(capLeft)
    ? 'Reached: no more usage that would be billed is granted.'
    : 'On usage billed beyond the allowance or capacity.';
  return [{ ...amountMeter('Spending', capSpent, cap, currency), note, tone: warnIf(isZero(capLeft)) }];
}

/** The account's cap and those of its SIMs, if there are any. */
export function capPanels(view: CapView): Panel[] {
  const meters = capMeters(view);
  const facts = (view.simCaps ?? []).map(({ sim, bytes }) => ({ label: sim, value: `at most ${bytesText(bytes)}` }));
  return meters.length + facts.length > 0 ? [{ title: 'Caps this month', meters, facts }] : [];
}

export function capSentences({ outcome, currency }: Explained): string[] {
  const { cap, spent } = capWorking.of(outcome);
  if (cap === undefined) return [];
  if (cap === null) return ['The account has no spending cap from here on.'];
  return [
    `The spending cap is ${inUnit(cap, currency)} a month: nothing is granted that would be billed beyond it, though all usage is charged.`,
    ...(spent === undefined ? [] : [`The month's usage had been billed ${inUnit(spent, currency)} by then.`]),
  ];
}
