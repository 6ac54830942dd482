/** The calendar of a commitment: periods, the shortfall at their end, grace and lapse. */
import { type Day, type Month, endOfDay, formatInstant, lastDayOf, monthAfter } from '../../calendar';
import { type Amount, decimal } from '../../money';
import type { Due } from '../../timeline/family';
import type { State } from '../../timeline/state';
import { workingOf } from '../working';
import { type CommitmentFacts, type CommitmentStep, minimumLeft } from './state';

export const shortfallWorking = workingOf<{ minimum?: Amount; shortfall: Amount }>();

/** Returns the period's last day. */
export function startPeriod(step: CommitmentStep, firstWholeMonth: Month): Day {
  const periodEnd = lastDayOf(monthAfter(firstWholeMonth, step.plan.periodMonths - 1));
  step.set('periodEnd', periodEnd);
  step.set('minimum', step.plan.minimum);
  return periodEnd;
}

/** Writes off as much of the unused minimum as the balance holds, and invoices exactly that. */
export function takeShortfall(step: CommitmentStep, month: Month): void {
  const shortfall = minimumLeft(step.state);
  const taken = step.debit('shortfall', shortfall);
  step.charge('shortfall', taken, { month });
  if (!taken.isZero()) shortfallWorking.show(step, { minimum: step.facts.minimum, shortfall: shortfall.toFixed() });
}

/** Call after whatever moves the balance. */
export function watchZeroBalance(step: CommitmentStep): void {
  const atZero = step.facts.periodEnd !== undefined && step.state.balance.isZero();
  if (atZero !== (step.facts.zeroSince !== undefined))
    step.set('zeroSince', atZero ? formatInstant(step.at) : undefined);
}

export function becomeActive(step: CommitmentStep): void {
  step.set('status', 'active');
  for (const fact of ['graceThrough', 'topUpNeeded', 'lapseFeePaid'] as const) step.set(fact, undefined);
}

export function due({ facts, zone }: State<CommitmentFacts>): Due[] {
  const rules: Due[] = [];
  if (facts.graceThrough) rules.push({ rule: 'grace-ended', at: endOfDay(facts.graceThrough, zone) });
  if (facts.periodEnd) rules.push({ rule: 'period-ended', at: endOfDay(facts.periodEnd, zone) });
  return rules;
}

export function fire(step: CommitmentStep, rule: string): void {
  if (rule === 'period-ended') return endPeriod(step);
  step.set('status', 'lapsed');
  step.set('graceThrough', undefined);
}

function endPeriod(step: CommitmentStep): void {
  takeShortfall(step, monthAfter(step.month, -1));
  startPeriod(step, step.month);
  watchZeroBalance(step);

  const needed = decimal(step.plan.minimum).minus(step.state.balance);
  if (needed.lte(0)) return becomeActive(step);
  step.set('topUpNeeded', needed.toFixed());
  if (step.facts.status === 'active') {
    step.set('status', 'grace');
    step.set('graceThrough', lastDayOf(monthAfter(step.month, step.plan.graceMonths - 1)));
  }
}
