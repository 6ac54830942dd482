/** The published rates, in hundredths, typed in apart from the plan files. */
import { type Command, MB, halfUp, quantityOf } from './basics';

/** By service, then by destination, tier or region. `other` is for satellites without a row, and `any` for everything. */
type Rates = Record<string, Record<string, number>>;

const TERRESTRIAL = ['fixed', 'cellular', 'voicemail'];
export const TIERS = ['32', '64', '128', '176', '256', 'x-stream', 'half-hdr', 'hdr', 'half-hdr-64', 'hdr-64'];
const tiers = (...rates: number[]) => Object.fromEntries(TIERS.map((tier, index) => [tier, rates[index]]));

const PREPAY: Rates = {
  voice: { fixed: 105, cellular: 105, bgan: 75, voicemail: 75 },
  data: { any: 715 },
  sms: { any: 38 },
};

const IRIDIUM: Rates = {
  voice: { fixed: 6000, cellular: 6000, iridium: 3000, voicemail: 3000, other: 54000 },
  sms: { any: 2000 },
};

const UNITS: Rates = {
  voice: {
    ...{ fixed: 100, cellular: 120, voicemail: 100, bgan: 76, 'inmarsat-aero': 490, 'inmarsat-fleet': 250 },
    ...{ globalstar: 800, iridium: 1100, thuraya: 500, other: 690 },
  },
  isdn: { fixed: 700, cellular: 700, bgan: 700, other: 1600 },
  data: { any: 910 },
  sms: { any: 50 },
  streaming: tiers(360, 690, 1200, 1700, 2070, 2900, 2800, 3800, 2070, 3200),
};

const monthly = (data: Rates[string], [fixed, cellular, voicemail, bgan, sms]: number[]): Rates => ({
  voice: {
    ...{ fixed, cellular, voicemail, bgan, 'inmarsat-b': 238, 'inmarsat-m': 203, 'inmarsat-fleet': 175 },
    ...{ 'inmarsat-gan': 175, 'inmarsat-aero': 343, iridium: 770, globalstar: 560, thuraya: 350, other: 483 },
  },
  isdn: { fixed: 490, cellular: 490, bgan: 490, other: 1120 },
  data,
  sms: { any: sms },
  streaming: tiers(252, 483, 840, 1190, 1449, 2030, 1960, 2660, 1449, 2240),
});

const RATES: Record<string, Rates> = {
  'bgan-prepay-12m': PREPAY,
  'bgan-prepay-4m': PREPAY,
  'iridium-global': IRIDIUM,
  'iridium-russia': IRIDIUM,
  'bgan-units': UNITS,
  'bgan-geo': monthly({ any: 350, away: 630 }, [70, 91, 56, 53, 35]),
  'bgan-12m': monthly({ any: 560 }, [70, 91, 56, 53, 35]),
  'bgan-3m': monthly({ any: 469 }, [62, 80, 49, 46, 31]),
  'bgan-6m': monthly({ any: 406 }, [55, 70, 43, 41, 27]),
  'data-pack': { data: { any: 0 } },
};

const INSIDE_ALLOWANCE: Record<string, Rates> = {
  'bgan-3m': monthly({ any: 448 }, [56, 73, 45, 42, 28]),
  'bgan-6m': monthly({ any: 392 }, [49, 64, 39, 38, 25]),
};

/** A record costs `billed` × `rate` ÷ `per`, or `inside` in place of `rate` within an allowance. */
export interface Rated {
  billed: number;
  per: number;
  rate: number;
  inside: number;
}

export const costOf = ({ billed, per }: Rated, rate: number) => halfUp([billed, rate], per);

/** A record, or the step of a session from one total to a higher one. */
export interface Use {
  usage: Command;
  rated: Rated;
  /** What it adds to the quantity, and to the cost at the full rate. */
  quantity: number;
  cost: number;
  /** The same object for every step of one session, and what had been billed of it before this step. */
  session: object;
  billedBefore: number;
}

function rateIn(rates: Rates, { service, destination, tier, region }: Command) {
  const row = rates[service] ?? {};
  return row[destination ?? tier ?? region] ?? row.any ?? (TERRESTRIAL.includes(destination) ? undefined : row.other);
}

/** Undefined if the plan has no rate for it. */
export function rate(plan: string, usage: Command, quantity = quantityOf(usage)): Rated | undefined {
  const { service, direction, destination, part = 1 } = usage;
  const isIncoming = direction === 'in' && service !== 'data' && service !== 'streaming';
  if (isIncoming || destination === 'prepaid-platform' || destination === 'voicemail-forward')
    return { billed: 0, per: 1, rate: 0, inside: 0 };
  const rate = usage.smsPrices?.[plan] ?? rateIn(RATES[plan], usage);
  if (rate === undefined) return undefined;

  const call = plan.startsWith('iridium') ? [20, 20, 60] : [30, 15, 60];
  const others: Record<string, number[]> = { streaming: [30, 5, 60], data: [102_400, 20_480, MB], sms: [1, 1, 1] };
  const [minimum, step, per] = others[service] ?? call;
  const hasMinimum = part === 1 || !/prepay|units/.test(plan);
  const billed = quantity && Math.max(Math.ceil(quantity / step) * step, hasMinimum ? minimum : 0);
  return { billed, per, rate, inside: rateIn(INSIDE_ALLOWANCE[plan] ?? RATES[plan], usage)! };
}
