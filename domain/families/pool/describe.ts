import { type TariffRow, type TariffSection, counted, perQuantity, priced, sized } from '../../plans/wording';
import type { PoolPlan } from './plan';

export function describe(plan: PoolPlan): TariffSection[] {
  const packs = (table: 'packs' | 'additionalPacks'): TariffRow[] =>
    Object.entries<PoolPlan['packs'][string]>(plan[table]).map(([name, pack]) => [
      `${table}.${name}`,
      name,
      [
        `${sized(pack.bytes)} on ${pack.network}`,
        priced(pack.fee, plan.currency),
        pack.termMonths && `a term of ${counted(pack.termMonths, 'month')} after the first`,
        pack.simRights && `${counted(pack.simRights, 'SIM')} free of initial fees`,
      ]
        .filter(Boolean)
        .join(', '),
    ]);
  const rates = Object.entries(plan.excess.rates).map(([network, rate]): TariffRow => [
    `excess.rates.${network}`,
    network,
    priced(rate, plan.currency),
  ]);
  return [
    { title: 'Packs, each month (the first is pro-rated)', rows: packs('packs') },
    { title: 'Additional packs, once', rows: packs('additionalPacks') },
    {
      title: `Excess over a month's capacity, ${perQuantity(plan.excess.per, 'bytes')}`,
      rows: [...rates, ['excess.per', 'Rounded up to', sized(plan.excess.per)]],
    },
  ];
}
