/** Ids for usage that has none. Ledgers keep them for ever, so how they are made may never change. */
import { normaliseSim } from '../../domain/commands/fields';
import { sha256 } from '../../domain/hash';
import { Occurrences } from './compact';
import type { Values } from './types';

const unless = (usual: string | number, value: string | number = usual): string | number =>
  value === usual ? '' : value;

/** A spreadsheet drops a number's + or 00, so they do not count. */
export const digitsOf = (dialled: string): string => dialled.replace(/[^\d*#]/g, '').replace(/^0+/, '');

export const isDerived = (id: string): boolean => /^(row|total|month)-\d+-[0-9a-f]{16}/.test(id);

/** What the record says, however the file spells it. */
function contentOf(usage: Values, at: number): string {
  const { account = '', sim, service, seconds = '', bytes = '', destination = '', network = '' } = usage;
  // A message had no number when these ids were first made.
  const dialled = service === 'sms' ? undefined : usage.dialled;
  const { tier = '', session = '', reservation = '' } = usage;
  return (
    `${account}\n${sim === undefined ? '' : normaliseSim(sim as string)}\n${at}\n` +
    `${service}\n${seconds}\n${bytes}\n${unless(1, usage.messages)}\n${destination}\n` +
    `${dialled === undefined ? '' : digitsOf(dialled as string)}\n` +
    `${unless('out', usage.direction)}\n${unless('home', usage.region)}\n${network}\n${tier}\n` +
    `${session}\n${unless(1, usage.part)}\n${reservation}`
  );
}

/** For one file: the second of two identical rows gets `-2`, so it is a second record here and in any later export. */
export function idDeriver(): (usage: Values) => string {
  const seen = new Occurrences();
  return (usage) => {
    const at = Date.parse(usage.at as string);
    const hash = sha256(contentOf(usage, at), 'hex');
    const occurrence = seen.add(parseInt(hash.slice(0, 8), 16), parseInt(hash.slice(8, 16), 16));
    // The time leads, so that a file's ids share pages in the index of ids, however large the ledger has grown.
    return `row-${Math.floor(at / 1000)}-${hash.slice(0, 16)}-${occurrence}`;
  };
}

/** Names the total that a row is one reading of: that of its SIM, its day or month, and its `series`. */
export function totalName(usage: Values, isMonth = false): string {
  const at = Date.parse(usage.at as string);
  const { seconds, bytes, messages, ...rest } = usage;
  const hash = sha256(`${contentOf(rest, at)}\n${usage.series ?? ''}`, 'hex');
  return `${isMonth ? 'month' : 'total'}-${Math.floor(at / 1000)}-${hash.slice(0, 16)}`;
}

/** The same reading of a total is one report, in any export and in any time zone. */
export function readingId({ session = '', seconds, bytes, messages, final }: Values): string {
  const name = isDerived(String(session)) ? session : `total-0-${sha256(String(session), 'hex').slice(0, 16)}`;
  return `${name}-${seconds ?? bytes ?? messages ?? 1}${final === 'yes' ? '-final' : ''}`;
}
