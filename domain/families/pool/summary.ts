import { dayText, isZero, moneyText } from '../../display';
import type { AccountSummary, Panel, Summarised } from '../../timeline/summary';
import { bytesText, counted, grouped, titleOf } from '../../words';
import { capPanels } from '../caps';
import { amountFigure, factsOf, keyDateOf, textFigure, warnIf } from '../summaries';
import { own } from '../tables';
import type { View } from './view';

function capacityPanels({ networks, excess, unit }: Summarised<View>): Panel[] {
  const meters = Object.entries(networks).map(([network, { usedBytes, capacityBytes }]) => {
    const over = own(excess, network);
    return {
      label: titleOf(network),
      used: usedBytes,
      of: capacityBytes,
      figures: `${bytesText(usedBytes)} of ${bytesText(capacityBytes)}`,
      note: over && `${bytesText(over.bytes)} over, which costs ${moneyText(over.estimate, unit)} so far.`,
      tone: warnIf(over !== undefined),
    };
  });
  return meters.length > 0 ? [{ title: 'Capacity this month', meters }] : [];
}

function packPanels({ packs, unit }: Summarised<View>): Panel[] {
  const facts = packs.map(({ resource, pack, fee, termEnd }) => ({
    label: resource,
    value: pack,
    note: `${moneyText(fee, unit)} a month${termEnd ? `, until ${dayText(termEnd)}` : ''}`,
  }));
  return facts.length > 0 ? [{ title: 'Packs', facts }] : [];
}

export function summarise(view: Summarised<View>): AccountSummary {
  const { excessEstimate, packs, sims, simRightsGranted, simRightsUsed, currency } = view;
  const networks = Object.values(view.networks);
  const inAll = (bytesOf: (network: View['networks'][string]) => number): string =>
    bytesText(networks.reduce((bytes, network) => bytes + bytesOf(network), 0));
  const left = inAll(({ capacityBytes, usedBytes }) => Math.max(0, capacityBytes - usedBytes));
  const [used, capacity] = [inAll(({ usedBytes }) => usedBytes), inAll(({ capacityBytes }) => capacityBytes)];
  const excess = amountFigure('Excess so far', excessEstimate, currency, 'Charged when the month ends');
  return {
    funds: textFigure('Capacity left', left),
    keyDate: keyDateOf(view),
    figures: [
      textFigure('Used this month', used, `On ${counted(networks.length, 'network')}`),
      textFigure('Capacity', capacity, counted(packs.length, 'running pack')),
      { ...excess, tone: warnIf(!isZero(excessEstimate)) },
      textFigure('SIMs', grouped(sims), 'Sharing the pool'),
    ],
    panels: [...capacityPanels(view), ...capPanels(view), ...packPanels(view)],
    details: factsOf({ 'SIM rights': simRightsGranted ? `${simRightsUsed} of ${simRightsGranted} used` : null }),
    usageIn: 'bytes',
  };
}
