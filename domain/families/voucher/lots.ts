/** Lots of units. The balance is always the sum of what is left of them, so only this file moves it. */
import { addMonths } from '../../calendar';
import { type Amount, type Decimal, decimal, lesser, negated } from '../../money';
import { invariant } from '../../refusal';
import type { WriteOffCause } from '../../timeline/outcome';
import type { State } from '../../timeline/state';
import type { Lot, LotKey, VoucherFacts, VoucherStep } from './state';

const PREFIX = 'lot:';

export const isLot = (name: string): name is LotKey => name.startsWith(PREFIX);
export const lotNumber = (key: LotKey): number => Number(key.slice(PREFIX.length));

/** Oldest first, with those that are used up. */
export function lotsOf(facts: VoucherFacts): [LotKey, Lot][] {
  return Object.keys(facts)
    .filter(isLot)
    .sort((a, b) => lotNumber(a) - lotNumber(b))
    .map((key) => [key, facts[key] as Lot]);
}

function oldestWithUnits(state: State<VoucherFacts>): LotKey {
  let oldest: LotKey | undefined;
  for (const name of state.counterNames()) {
    if (isLot(name) && (oldest === undefined || lotNumber(name) < lotNumber(oldest))) oldest = name;
  }
  invariant(oldest, 'the balance is the sum of the lots');
  return oldest;
}

export function addLot(step: VoucherStep, units: Amount, lotMonths: number | undefined, voucher?: string): void {
  const number = (step.facts.lotsLoaded ?? 0) + 1;
  const key: LotKey = `lot:${number}`;
  const expiresOn = lotMonths === undefined ? undefined : addMonths(step.day, lotMonths);
  step.set('lotsLoaded', number);
  step.set(key, { voucher, loadedOn: step.day, units, expiresOn });
  step.count(key, decimal(units));
  step.credit(voucher === undefined ? 'adjustment' : 'deposit', decimal(units));
}

/** Takes as much of `wanted` as the lots hold, oldest first, and returns that. */
export function drain(step: VoucherStep, cause: 'usage' | 'adjustment', wanted: Decimal): Decimal {
  const taken = step.debit(cause, wanted);
  for (let owed = taken; !owed.isZero();) {
    const key = oldestWithUnits(step.state);
    const part = lesser(owed, step.state.counter(key));
    step.count(key, negated(part));
    if (part === owed) break;
    owed = owed.minus(part);
  }
  return taken;
}

export function writeOff(step: VoucherStep, cause: WriteOffCause, lots = lotsOf(step.facts)): void {
  for (const [key] of lots) {
    step.count(key, step.debit(cause, step.state.counter(key)).neg());
    step.set(key, undefined);
  }
}
