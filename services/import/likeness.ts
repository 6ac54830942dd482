/** How a row stands to a record that the ledger has for the same account. */
import { normaliseSim } from '../../domain/commands/fields';
import { QUANTITY_FIELD, type Service, quantityOf } from '../../domain/commands/usage';
import type { Recorded } from '../core/reports/imports/recorded-usage';
import { digitsOf, isDerived } from './derived-ids';
import { type Draft, isTotal } from './drafts';

export const MINUTE_MS = 60_000;
export const minuteOf = (at: number): number => at - (at % MINUTE_MS);

/** What may have made one record look like two. */
export const LIKENESSES = {
  id: 'its id is written differently',
  destination: 'its destination differs',
  total: 'it is a running total that has changed',
  zone: 'its time is in another zone',
  midnight: 'that was read without its time of day',
  seconds: 'one of the times has lost its seconds',
  quantity: 'its quantity differs (if these are totals that grow, say runningTotal in a profile)',
  renumbered: 'it has another id',
};
export type Likeness = keyof typeof LIKENESSES;

const quantityIn = ({ usage }: Draft): unknown => usage[QUANTITY_FIELD[usage.service as Service]] ?? 1;
const agree = (a: unknown, b: unknown): boolean => a === undefined || b === undefined || a === b;
const numberOf = (dialled: string | number | undefined): string | undefined =>
  dialled === undefined ? undefined : digitsOf(String(dialled));
export const simOf = ({ usage }: Draft): string | undefined =>
  usage.sim === undefined ? undefined : normaliseSim(String(usage.sim));

/** The same kind of usage by the same SIM, to the same number, whenever and however long. */
function isSameUse(draft: Draft, { command }: Recorded): boolean {
  const { usage } = draft;
  const recorded: Record<string, unknown> = command;
  const isEqual = (field: keyof typeof usage, usual?: unknown): boolean =>
    (usage[field] ?? usual) === (recorded[field] ?? usual);
  return (
    isEqual('service') &&
    isEqual('direction', 'out') &&
    isEqual('part', 1) &&
    isEqual('region', 'home') &&
    isEqual('network') &&
    isEqual('tier') &&
    agree(simOf(draft), command.sim) &&
    agree(numberOf(usage.dialled), numberOf(command.dialled))
  );
}

/**
 * The same record, however it is spelt. What a setting added to it does not count, unless `isStrict`: a country, or
 * a default destination, which earlier releases gave to every number.
 */
export function isSameRecord(draft: Draft, recorded: Recorded, isStrict: boolean): boolean {
  const { usage, record } = draft;
  const { command } = recorded;
  if (draft.at !== recorded.at || quantityIn(draft) !== quantityOf(command) || !isSameUse(draft, recorded))
    return false;
  const isDialledInBoth = usage.dialled !== undefined && command.dialled !== undefined;
  if (usage.service !== 'sms' && (usage.dialled !== undefined) !== (command.dialled !== undefined)) return false;
  const isByNumber = !isStrict && isDialledInBoth && record.values.destination === undefined;
  if (!isByNumber && (usage.destination !== command.destination || usage.country !== command.country)) return false;
  // Earlier releases took a running total for a record.
  if (isTotal(draft) && command.type === 'rate-usage') return true;
  const isReport = command.type !== 'rate-usage';
  return (
    usage.session === command.session &&
    (isReport ? draft.id === command.id : usage.reservation === command.reservation)
  );
}

/** `000123` and `123`, or `123` with a prefix and without. */
function areIdsAlike(a: string, b: string): boolean {
  const [shorter = '', longer = ''] = [a, b]
    .map((id) => id.replace(/(?<!\d)0+(?=\d)/g, ''))
    .sort((x, y) => x.length - y.length);
  return longer.endsWith(shorter) && !/\d$/.test(longer.slice(0, longer.length - shorter.length));
}

/** `shift` is how much later the record's time would be, had it been read in another zone. */
export function likenessOf(draft: Draft, recorded: Recorded, shift: number): Likeness | undefined {
  const { command } = recorded;
  const at = draft.at + shift;
  const isSameTime = at === recorded.at;
  if (!isSameTime && at !== minuteOf(recorded.at) && minuteOf(at) !== recorded.at) return undefined;
  if (!isSameUse(draft, recorded)) return undefined;
  const isReport = command.type !== 'rate-usage';
  // The ledger itself keeps the readings of one session from adding up, and other sessions are other usage.
  if (isTotal(draft) && isReport && (shift === 0 || draft.usage.session === command.session)) return undefined;
  const isAnyDerived = !draft.hasOwnId || isDerived(command.id);
  const isSameDestination = agree(draft.usage.destination, command.destination);

  if (quantityIn(draft) !== quantityOf(command)) {
    if (shift !== 0 || !isSameTime) return undefined;
    if (isTotal(draft) !== isReport) return 'total';
    return !draft.hasOwnId && isDerived(command.id) && isSameDestination ? 'quantity' : undefined;
  }
  if (shift !== 0 && at === draft.record.midnight)
    return isSameTime && isSameDestination && recorded.import === undefined && isDerived(command.id)
      ? 'midnight'
      : undefined;
  if (shift !== 0) return isAnyDerived && isSameDestination ? 'zone' : undefined;
  if (!isAnyDerived)
    return areIdsAlike(draft.id, command.id) ? 'id' : isSameTime && isSameDestination ? 'renumbered' : undefined;
  if (!isSameTime) return isSameDestination ? 'seconds' : undefined;
  return draft.hasOwnId || !isDerived(command.id) ? 'id' : 'destination';
}
