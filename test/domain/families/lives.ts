/** Random lives of one account on each family, with their instants crowded where calendars go wrong. */
import fc from 'fast-check';
import { DAY_MS, HOUR_MS } from '../../../domain/calendar';

export const END = '2028-01-15T00:00:00.000Z';

const MIDNIGHTS = [
  '2023-12-01',
  '2024-01-01',
  '2024-01-31',
  '2024-02-01',
  '2024-02-29',
  '2024-03-01',
  '2024-04-01',
  '2024-05-01',
  '2024-07-01',
  '2025-02-28',
  '2025-03-01',
  '2027-02-28',
];
const TOKYO_MS = -9 * HOUR_MS;

export const instant = fc
  .tuple(
    fc.constantFrom(...MIDNIGHTS),
    fc.constantFrom(0, TOKYO_MS),
    fc.constantFrom(-DAY_MS, -1, 0, 0, 1, HOUR_MS, 9 * DAY_MS),
  )
  .map(([day, zone, offset]) => new Date(Date.parse(day) + zone + offset).toISOString());

const one = (...choices: object[]) => fc.constantFrom<any>(...choices);
const plain = (...types: string[]) => types.map((type) => ({ type }));
const adjustments = ['25.5', '-40'].map((amount) => ({ type: 'adjust-balance', amount, reason: 'dispute' }));
const options = ['add-option', 'remove-option'].map((type) => ({ type, option: 'static-ip' }));
const vouchers = (...names: string[]) => names.map((voucher) => ({ voucher, price: '100' }));
const load = (...names: string[]) => ({ type: 'load-voucher', vouchers: vouchers(...names), paymentRef: 'bank' });
const buy = (pack: string, resource: string) => ({ type: 'buy-pack', pack, resource });

const calls = (most: number, ...destinations: string[]) =>
  fc.record({ service: fc.constant('voice'), destination: fc.constantFrom(...destinations), seconds: fc.nat(most) });
const sessions = (most: number, more = {}) => fc.record({ service: fc.constant('data'), bytes: fc.nat(most), ...more });
const bgan = fc.oneof(
  calls(3000, 'fixed', 'bgan'),
  sessions(9e6, { part: fc.constantFrom(1, 2) }),
  one({ service: 'sms' }),
);

interface Kind {
  plans: string[];
  first: fc.Arbitrary<any>;
  later: fc.Arbitrary<any>;
  usage: fc.Arbitrary<any>;
}

export const KINDS = {
  commitment: {
    plans: ['bgan-prepay-4m', 'bgan-prepay-12m'],
    first: one({ type: 'activate' }),
    later: one({ type: 'top-up' }, { type: 'top-up' }, ...adjustments),
    usage: bgan,
  },
  iridium: {
    plans: ['iridium-global'],
    first: one(load('iridium-50', 'iridium-30d'), load('iridium-50', 'iridium-600'), { type: 'activate' }),
    later: one(
      load('iridium-150'),
      load('iridium-600', 'iridium-600'),
      load('iridium-30d'),
      { type: 'convert-account', plan: 'iridium-russia', vouchers: vouchers('iridium-russia-250') },
      { type: 'restore-number', fee: '500' },
      ...adjustments,
    ),
    usage: calls(4000, 'fixed', 'iridium', 'thuraya'),
  },
  units: {
    plans: ['bgan-units'],
    first: one(load('bgan-50'), load('bgan-50', 'bgan-500')),
    later: one(load('bgan-0'), load('bgan-50', 'bgan-50'), ...adjustments, ...options),
    usage: bgan,
  },
  allowance: {
    plans: ['bgan-geo', 'bgan-12m', 'bgan-3m', 'bgan-6m'],
    first: one({ type: 'activate' }),
    later: one(
      ...['bgan-geo', 'bgan-12m', 'bgan-3m', 'bgan-6m'].map((plan) => ({ type: 'change-plan', plan })),
      ...options,
    ),
    usage: bgan,
  },
  pool: {
    plans: ['data-pack'],
    first: one(buy('kddi-10gb', 'a')),
    later: one(
      buy('docomo-10gb', 'b'),
      buy('softbank-10tb-annual', 'c'),
      { type: 'add-capacity', pack: 'kddi-10gb' },
      ...['a', 'b', 'c'].map((resource) => ({ type: 'cancel-pack', resource })),
    ),
    usage: sessions(9e9, { network: fc.constantFrom('kddi', 'kddi', 'docomo') }),
  },
} satisfies Record<string, Kind>;

export interface Life {
  plan: string;
  /** In order of time. Some will be refused, but never because of usage. */
  commands: any[];
  usage: any[];
}

export function lives({ plans, first, later, usage }: Kind): fc.Arbitrary<Life> {
  const command = fc.oneof({ arbitrary: later, weight: 5 }, one(...plain('suspend', 'resume', 'deactivate')));
  return fc
    .record({
      plan: fc.constantFrom(...plans),
      first: fc.tuple(instant, first),
      later: fc.array(fc.tuple(instant, command), { maxLength: 8, size: 'max' }),
      usage: fc.array(fc.tuple(instant, usage), { maxLength: 24, size: 'max' }),
    })
    .map(({ plan, first, later, usage }) => {
      const instants = [first, ...later].map(([at]) => at).sort();
      return {
        plan,
        commands: [first, ...later].map(([, fields], index) => ({
          ...fields,
          id: `command-${index}`,
          at: instants[index],
        })),
        usage: usage.map(([at, fields], index) => ({ ...fields, type: 'rate-usage', id: `usage-${index}`, at })),
      };
    });
}
