import { dayText, isZero } from '../../display';
import type { AccountSummary, Panel, Summarised } from '../../timeline/summary';
import { capPanels } from '../caps';
import { optionsText } from '../options';
import { amountFigure, factsOf, keyDateOf, meterOfLeft, uncoveredFigure, warnIf } from '../summaries';
import type { View } from './view';

function monthPanels({ allowance, allowanceLeft, unit }: Summarised<View>): Panel[] {
  if (!allowance || !allowanceLeft || isZero(allowance)) return [];
  const isUsedUp = isZero(allowanceLeft);
  const note = isUsedUp
    ? 'Used up: further usage is billed at run-on rates.'
    : 'What is unused when the month ends is lost.';
  const meter = meterOfLeft('Allowance', allowanceLeft, allowance, unit);
  return [{ title: 'This month', meters: [{ ...meter, note, tone: warnIf(isUsedUp) }] }];
}

export function summarise(view: Summarised<View>): AccountSummary {
  const { allowanceLeft, subscription, termEnd, options, asOf, unit } = view;
  const funds = amountFigure('Allowance left', allowanceLeft, unit, 'Until the month ends');
  const keyDate = keyDateOf(view, ['Minimum term ends', termEnd && termEnd >= asOf.slice(0, 10) ? termEnd : null]);
  return {
    funds,
    keyDate,
    figures: [funds, keyDate, amountFigure('Subscription', subscription, unit, 'A month'), uncoveredFigure(view)],
    panels: [...monthPanels(view), ...capPanels(view)],
    details: factsOf({ 'Minimum term': termEnd && `through ${dayText(termEnd)}`, Options: optionsText(options) }),
    usageIn: 'cost',
  };
}
