import { dayText, isZero, moneyText } from '../../display';
import type { AccountSummary, Panel, Summarised } from '../../timeline/summary';
import { balanceFigures, factsOf, keyDateOf, meterOfLeft } from '../summaries';
import type { View } from './view';

function periodPanels({ minimum, minimumLeft, periodEnd, unit }: Summarised<View>): Panel[] {
  if (!minimum || !minimumLeft || !periodEnd) return [];
  const isMet = isZero(minimumLeft);
  const note = isMet
    ? 'The minimum is met, so nothing will be written off.'
    : `${moneyText(minimumLeft, unit)} more must be used by ${dayText(periodEnd)}. Any shortfall is written off from the balance.`;
  const meter = meterOfLeft('Minimum', minimumLeft, minimum, unit);
  return [{ title: 'This period', meters: [{ ...meter, note, tone: isMet ? 'good' : undefined }] }];
}

export function summarise(view: Summarised<View>): AccountSummary {
  const { graceThrough, periodEnd, topUpNeeded, zeroSince, unit } = view;
  const keyDate = keyDateOf(view, ['Grace ends', graceThrough, 'warn'], ['Period ends', periodEnd]);
  const note = topUpNeeded ? `Top up ${moneyText(topUpNeeded, unit)} to end the grace` : undefined;
  return {
    ...balanceFigures(view, keyDate, note),
    panels: periodPanels(view),
    details: factsOf({ 'At zero since': zeroSince && dayText(zeroSince) }),
    usageIn: 'cost',
  };
}
