/** From a dialled number to the destinations that it may be. */
import type * as PhoneLibrary from 'libphonenumber-js/max';
import type { Destination } from './commands/usage';
import { memoize } from './memoize';

/** Numbers that are dialled whole, with no country code. 2888 is Iridium's balance enquiry. */
const SHORT_CODES = new Map<string, Destination[]>([['2888', ['prepaid-platform']]]);

/** Satellite ranges nest, so the longest match wins. A phone library would call most of them mobile. */
const SATELLITE_PREFIXES = Object.entries<Destination[]>({
  870: ['bgan', 'inmarsat-b', 'inmarsat-m', 'inmarsat-fleet', 'inmarsat-gan', 'inmarsat-aero'],
  8703: ['inmarsat-b'],
  8706: ['inmarsat-m'],
  87060: ['inmarsat-fleet', 'inmarsat-gan'],
  87076: ['inmarsat-fleet', 'inmarsat-gan'],
  87077: ['bgan'],
  87078: ['bgan'],
  881: ['other-satellite'],
  8816: ['iridium'],
  8817: ['iridium'],
  7954: ['iridium'],
  8818: ['globalstar'],
  8819: ['globalstar'],
  88213: ['other-satellite'],
  88216: ['thuraya'],
}).sort(([a], [b]) => b.length - a.length);

/** Without its plus sign, a shorter number is more likely a national one that only begins like a satellite range. */
const SHORTEST_SATELLITE_NUMBER = 11;

let library: typeof PhoneLibrary | undefined;

function terrestrial(digits: string, hasPlus: boolean): Destination[] {
  // Its tables take longer to load than most calls of the command line take to run, and the domain cannot await.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  library ??= require('libphonenumber-js/max') as typeof PhoneLibrary;
  const number = library.parsePhoneNumberFromString(`+${digits}`);
  if (number === undefined || number.isNonGeographic()) return [];
  const type = number.getType();
  if (type === 'FIXED_LINE') return ['fixed'];
  if (type === 'MOBILE') return ['cellular'];
  return type !== undefined || (hasPlus && number.isPossible()) ? ['fixed', 'cellular'] : [];
}

const candidates = memoize(20_000, (dialled: string): Destination[] => {
  const [, plus, digits] = /^(\+?)([1-9]\d*)$/.exec(dialled) ?? [];
  if (digits === undefined) return [];
  const service = SHORT_CODES.get(dialled);
  if (service) return service;
  const satellite = SATELLITE_PREFIXES.find(([prefix]) => digits.startsWith(prefix));
  if (satellite) return plus || digits.length >= SHORTEST_SATELLITE_NUMBER ? satellite[1] : [];
  return terrestrial(digits, plus === '+');
});

/** `dialled` is normalised, and begins with its country code, with or without a plus. Empty when it cannot be told. */
export function destinationsOf(dialled: string): Destination[] {
  return candidates(dialled);
}
