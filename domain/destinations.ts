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

/** How many digits a whole satellite number has. A national number may begin like one, but has another length. */
const WHOLE_SATELLITE_NUMBER = /^(870\d{9}|881[6-9]\d{8}|8821[36]\d{8}|7954\d{7})$/;

let loaded: typeof PhoneLibrary | undefined;

function library(): typeof PhoneLibrary {
  // Its tables take longer to load than most calls of the command line take to run, and the domain cannot await.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return (loaded ??= require('libphonenumber-js/max') as typeof PhoneLibrary);
}

/** Whether numbers can be read as they are dialled there. `country` is a code of ISO 3166, like RU. */
export const hasNumberingPlan = (country: string): country is PhoneLibrary.CountryCode =>
  library().isSupportedCountry(country);

/** `digits` begin with a country code. Unless that `isCertain`, they must make a valid number of the right length. */
function international(digits: string, isCertain: boolean): Destination[] {
  if (!/^[1-9]\d*$/.test(digits)) return [];
  const satellite = SATELLITE_PREFIXES.find(([prefix]) => digits.startsWith(prefix));
  if (satellite) return isCertain || WHOLE_SATELLITE_NUMBER.test(digits) ? satellite[1] : [];
  const number = library().parsePhoneNumberFromString(`+${digits}`);
  if (number === undefined || number.isNonGeographic()) return [];
  // The library forgives a national prefix after the country code, which makes many a national number look foreign.
  if (!isCertain && number.number !== `+${digits}`) return [];
  const type = number.getType();
  if (type === 'FIXED_LINE') return ['fixed'];
  if (type === 'MOBILE') return ['cellular'];
  return type !== undefined || (isCertain && number.isPossible()) ? ['fixed', 'cellular'] : [];
}

/** As a telephone in that country would take the digits, with its national and international prefixes. */
function dialledIn(country: PhoneLibrary.CountryCode, digits: string): Destination[] {
  const number = library().parsePhoneNumberFromString(digits, country);
  const [local, foreign] = [international(number?.number.slice(1) ?? '', false), international(digits, false)];
  if (local.length === 0) return foreign;
  // Without the national prefix, the digits may as well be a foreign number that has lost its plus sign.
  const isAsDialled = number?.formatNational().replace(/\D/g, '') === digits;
  return isAsDialled ? local : [...new Set([...local, ...foreign])];
}

const candidatesIn = memoize(300, (country: string) =>
  memoize(20_000, (dialled: string): Destination[] => {
    const service = SHORT_CODES.get(dialled);
    if (service) return service;
    const [, plus, digits] = /^(\+?)(\d+)$/.exec(dialled) ?? [];
    if (digits === undefined) return [];
    if (country === '' || !hasNumberingPlan(country)) return international(digits, plus === '+');
    if (plus === '') return dialledIn(country, digits);
    // A leading 00 has become a plus sign by now, though it may have begun a longer prefix, like Australia's 0011.
    const readings = [international(digits, false), dialledIn(country, `00${digits}`), international(digits, true)];
    return readings.find((reading) => reading.length > 0) ?? [];
  }),
);

/** `dialled` is normalised, and `country` is where it was dialled, if that is known. Empty when it cannot be told. */
export function destinationsOf(dialled: string, country = ''): Destination[] {
  return candidatesIn(country)(dialled);
}
