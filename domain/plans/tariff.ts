/** A plan as a person reads it: its terms and rates in words, each with the notes that the plan file has on it. */
import { QUANTITY_FIELD, SERVICES, type Service } from '../commands/usage';
import { familyNamed } from '../families';
import type { Unit } from '../money';
import type { Plan, Price, ServiceRates } from './schema';
import { type TariffRow, type TariffSection, counted, measured, perQuantity, priced } from './wording';

export interface TariffNote {
  kind: 'assumed' | 'decided';
  path: string;
  text: string;
}

export interface Tariff {
  /** A row's `notes` are numbers in `notes`, counted from 1. */
  sections: { title: string; rows: { label: string; value: string; notes: number[] }[] }[];
  notes: TariffNote[];
}

const SERVICE_TITLES: Record<Service, string> = {
  voice: 'Voice',
  isdn: 'ISDN and fax',
  sms: 'SMS',
  data: 'Data',
  streaming: 'Streaming',
};

export function costUnitOf(plan: Plan): Unit {
  return familyNamed(plan.family).unit === 'units' ? 'units' : plan.currency;
}

export function notesOf(plan: Plan): TariffNote[] {
  return (['assumed', 'decided'] as const).flatMap((kind) =>
    Object.entries(plan[kind]).map(([path, text]) => ({ kind, path, text })),
  );
}

/** A note is about a setting when either lies under the other. */
export function isAbout(note: TariffNote, path: string): boolean {
  return `${path}.`.startsWith(`${note.path}.`) || note.path.startsWith(`${path}.`);
}

function general(plan: Plan): TariffSection {
  const { currency, vatIncluded, payableIn, timeZone, activationHours } = plan;
  const activates = familyNamed(plan.family).commands.includes('activate');
  return {
    title: 'General',
    rows: [
      [
        'currency',
        'Currency',
        payableIn ? `${currency}, payable in ${payableIn} at the rate of the invoice's day` : currency,
      ],
      ['vatIncluded', 'Tax', vatIncluded === undefined ? 'not included' : `${vatIncluded}% VAT included`],
      ['timeZone', 'Time zone', timeZone],
      [
        'activationHours',
        'Activation',
        activates ? `within ${counted(activationHours, 'hour')} of a request` : undefined,
      ],
    ],
  };
}

function serviceSection(plan: Plan, service: Service, { minimum, step, per, rates }: ServiceRates): TariffSection {
  const [unit, measure, path] = [costUnitOf(plan), QUANTITY_FIELD[service], `rating.${service}`];
  const { twoRates } = familyNamed(plan.family).words;
  const words = (price: Price): string =>
    typeof price === 'string'
      ? priced(price, unit)
      : `${priced(price.inside, unit)} ${twoRates?.inside}, ${priced(price.runOn, unit)} ${twoRates?.runOn}`;
  const label = (row: string): string => {
    if (row === 'any') return Object.keys(rates).length > 1 ? 'Any other' : 'Rate';
    return /^\d+$/.test(row) && service === 'streaming' ? `${row} kbit/s` : row;
  };
  const prices = Object.entries(rates as Record<string, Price>);
  return {
    title: `${SERVICE_TITLES[service]}, ${perQuantity(per, measure)}`,
    rows: [
      ...prices.map(([row, price]): TariffRow => [`${path}.rates.${row}`, label(row), words(price)]),
      [`${path}.minimum`, 'Minimum', minimum > 1 ? measured(minimum, measure) : undefined],
      [`${path}.step`, 'Step', step > 1 ? measured(step, measure) : undefined],
    ],
  };
}

function usage(plan: Plan): TariffSection[] {
  const { rating } = plan;
  // Rates by network only say which networks there are: such a family prices the month, not the record.
  if (rating.dataBy === 'network') return [];
  const minimumOn = rating.minimumOn === 'first-part' ? "a session's first record only" : 'every record';
  const free = ['incoming calls and messages', ...rating.freeDestinations].join(', ');
  return [
    ...SERVICES.flatMap((service) => (rating[service] ? serviceSection(plan, service, rating[service]) : [])),
    {
      title: 'All usage',
      rows: [
        ['rating.minimumOn', 'Minimums apply to', minimumOn],
        [
          'rating.places',
          'Costs are rounded to',
          rating.places === undefined ? undefined : counted(rating.places, 'place'),
        ],
        ['rating.freeDestinations', 'Free', free],
      ],
    },
  ];
}

export function tariffOf(plan: Plan): Tariff {
  const notes = notesOf(plan);
  const numbersOn = (path: string): number[] => notes.flatMap((note, index) => (isAbout(note, path) ? index + 1 : []));
  const sections = [general(plan), ...familyNamed(plan.family).describe(plan), ...usage(plan)].map(
    ({ title, rows }) => ({
      title,
      rows: rows.flatMap(([path, label, value]) =>
        value === undefined ? [] : { label, value, notes: numbersOn(path) },
      ),
    }),
  );
  return { sections: sections.filter(({ rows }) => rows.length > 0), notes };
}
