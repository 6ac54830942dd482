import { amountText, dayText } from '../../display';
import type { AccountSummary, Panel, Summarised } from '../../timeline/summary';
import { counted } from '../../words';
import { optionsText } from '../options';
import { balanceFigures, factsOf, keyDateOf } from '../summaries';
import type { View } from './view';

function lotPanels({ lots, unit }: Summarised<View>): Panel[] {
  const meters = lots.map(({ lot, voucher, loadedOn, units, left, expiresOn }) => ({
    label: `Lot ${lot}`,
    used: Number(left),
    of: Number(units),
    figures: `${amountText(left, unit)} of ${amountText(units, unit)} left`,
    note: `${voucher ?? 'An adjustment'}, loaded ${dayText(loadedOn)}${expiresOn ? `, expires ${dayText(expiresOn)}` : ''}`,
  }));
  return meters.length > 0 ? [{ title: 'Lots', about: 'Usage drains the oldest first.', meters }] : [];
}

export function summarise(view: Summarised<View>): AccountSummary {
  const { graceThrough, validThrough, minutesLeft, options } = view;
  const keyDate = keyDateOf(view, ['Grace ends', graceThrough, 'warn'], ['Valid through', validThrough]);
  const note = minutesLeft === null ? undefined : `${counted(minutesLeft, 'minute')} to a fixed line`;
  return {
    ...balanceFigures(view, keyDate, note),
    panels: lotPanels(view),
    details: factsOf({ Options: optionsText(options) }),
    usageIn: 'cost',
  };
}
