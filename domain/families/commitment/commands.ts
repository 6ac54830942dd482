import { addMonthsToInstant, monthAfter } from '../../calendar';
import type { Command } from '../../commands/schemas';
import type { Usage } from '../../commands/usage';
import { type Amount, decimal, formatAmount } from '../../money';
import type { Rating } from '../../rating';
import { Refusal, invariant } from '../../refusal';
import type { Resolved } from '../../timeline/family';
import { requireStatus } from '../../timeline/status';
import type { Moment } from '../../timeline/step';
import { workingOf } from '../working';
import { becomeActive, startPeriod, takeShortfall, watchZeroBalance } from './periods';
import type { CommitmentPlan } from './plan';
import { type CommitmentFacts, type CommitmentStep, countedIn } from './state';

type CommitmentMoment = Moment<CommitmentPlan, CommitmentFacts>;

type ReactivationCause = 'lapsed' | 'zero-balance';

export const reactivationWorking = workingOf<{ reactivationCause: ReactivationCause }>();

export function judge(moment: CommitmentMoment, command: Command, { pin }: Resolved): Refusal | undefined {
  if (command.type === 'activate') return requireStatus(moment, command, ['idle']);
  if (command.type === 'deactivate') return requireStatus(moment, command, ['idle', 'active', 'grace', 'lapsed']);
  return requireStatus(moment, command, ['active', 'grace', 'lapsed']) ?? (pin && judgePin(moment.plan, pin));
}

function judgePin(plan: CommitmentPlan, { amount, currency }: NonNullable<Resolved['pin']>): Refusal | undefined {
  if (currency === plan.currency && plan.pinAmounts.includes(amount)) return undefined;
  return new Refusal(
    'pin-not-allowed',
    `plan "${plan.plan}" takes PINs of ${plan.pinAmounts.join(', ')} ${plan.currency}, not ${formatAmount(amount, currency)} ${currency}`,
  );
}

export function decide(step: CommitmentStep, command: Command, { pin }: Resolved): void {
  if (command.type === 'activate') activate(step, command.initialBalance);
  else if (command.type === 'adjust-balance') adjust(step, command);
  else if (command.type === 'deactivate') deactivate(step);
  else {
    invariant(command.type === 'top-up' && pin, `a commitment account cannot carry out ${command.type}`);
    topUp(step, pin.amount);
  }
  watchZeroBalance(step);
}

function activate(step: CommitmentStep, initialBalance: Amount | undefined): void {
  const fee = decimal(step.plan.activationFee);
  becomeActive(step);
  const periodEnd = startPeriod(step, step.day.endsWith('-01') ? step.month : monthAfter(step.month));
  step.credit('deposit', decimal(initialBalance ?? step.plan.startUpPin));
  if (initialBalance === undefined) step.count(countedIn(periodEnd), step.debit('activation-fee', fee));
  step.charge('activation-fee', fee);
}

function topUp(step: CommitmentStep, amount: Amount): void {
  const feeCause = reactivationCause(step);
  step.credit('deposit', decimal(amount));
  if (feeCause) {
    const fee = decimal(step.plan.reactivationFee);
    step.charge('reactivation-fee', step.debit('reactivation-fee', fee.lte(amount) ? fee : decimal(amount)));
    reactivationWorking.show(step, { reactivationCause: feeCause });
    if (step.facts.status === 'lapsed') step.set('lapseFeePaid', true);
  }
  if (step.facts.topUpNeeded === undefined) return;
  const needed = decimal(step.facts.topUpNeeded).minus(amount);
  if (needed.lte(0)) becomeActive(step);
  else step.set('topUpNeeded', needed.toFixed());
}

function reactivationCause({ facts, plan, at, state }: CommitmentMoment): ReactivationCause | undefined {
  if (facts.status === 'lapsed' && !facts.lapseFeePaid) return 'lapsed';
  const freeUntil =
    facts.zeroSince && addMonthsToInstant(Date.parse(facts.zeroSince), plan.zeroBalanceMonths, state.zone);
  return typeof freeUntil === 'number' && at > freeUntil ? 'zero-balance' : undefined;
}

function adjust(step: CommitmentStep, { amount, borneBy }: Command<'adjust-balance'>): void {
  let change = decimal(amount);
  if (change.isNegative()) change = step.debit('adjustment', change.neg()).neg();
  else step.credit('adjustment', change);
  // The distributor is charged for the balance as it is used or lost, so the operator's gift is offset now.
  if (borneBy === 'operator') step.charge('goodwill', change.neg());
}

function deactivate(step: CommitmentStep): void {
  takeShortfall(step, step.month);
  step.charge('forfeit', step.debit('forfeit', step.state.balance));
  step.set('status', 'deactivated');
  for (const fact of ['periodEnd', 'minimum', 'graceThrough', 'topUpNeeded', 'lapseFeePaid'] as const)
    step.set(fact, undefined);
}

export function pay(step: CommitmentStep, _usage: Usage, rating: Rating): void {
  const cost = decimal(rating.cost);
  const paid = step.debit('usage', cost);
  if (step.facts.periodEnd) step.count(countedIn(step.facts.periodEnd), paid);
  step.charge('usage', paid);
  if (paid !== cost) step.leaveUncovered(cost.minus(paid));
  watchZeroBalance(step);
}
