import { type Day, addDays, addMonths, daysBetween } from '../../calendar';
import type { Command } from '../../commands/schemas';
import { type Amount, decimal, roundCents } from '../../money';
import { feePlaces } from '../../places';
import { Refusal, invariant } from '../../refusal';
import type { EarlierUsage, Resolved } from '../../timeline/family';
import { requireStatus } from '../../timeline/status';
import type { Moment } from '../../timeline/step';
import { judgeActivation } from '../activation';
import { decideOption, endOptions, judgeOption, keepOfferedOptions } from '../options';
import { workingOf } from '../working';
import { setCap } from './cap';
import type { AllowancePlan } from './plan';
import { cutSegment, startSegment } from './segments';
import { type AllowanceFacts, type AllowanceStep, type Segment } from './state';

export const upgradeWorking = workingOf<{ upgrade: boolean }>();

export const terminationWorking = workingOf<{
  termination: { subscription: Amount; termEnd: Day; daysLeft: number; daysInYear: number };
}>();

export function judge(moment: Moment<AllowancePlan, AllowanceFacts>, command: Command): Refusal | undefined {
  if (command.type === 'activate') return judgeActivation(moment, command);
  if (command.type === 'add-option' || command.type === 'remove-option') return judgeOption(moment, command);
  if (command.type === 'change-plan' && command.plan === moment.facts.plan) {
    return new Refusal('wrong-status', `the account is on plan "${command.plan}" already`);
  }
  return requireStatus(moment, command, ['idle', 'active']);
}

export function decide(
  step: AllowanceStep,
  command: Command,
  _resolved: Resolved,
  earlier: readonly EarlierUsage[],
): void {
  if (command.type === 'activate') activate(step);
  else if (command.type === 'change-plan') changePlan(step, command.plan, earlier);
  else if (command.type === 'set-cap') setCap(step, command.amount, earlier);
  else if (command.type === 'add-option' || command.type === 'remove-option') decideOption(step, command);
  else {
    invariant(command.type === 'deactivate', `an allowance account cannot carry out ${command.type}`);
    deactivate(step, earlier);
  }
}

function activate(step: AllowanceStep): void {
  step.set('status', 'active');
  step.charge('activation-fee', decimal(step.plan.activationFee));
  startTerm(step);
}

function startTerm(step: AllowanceStep): void {
  step.set('termEnd', addDays(addMonths(step.day, step.plan.termMonths), -1));
  startSegment(step);
}

function chargeTermination(step: AllowanceStep, { monthly: { subscription } }: Segment, lastDay: Day): void {
  const { termEnd = lastDay } = step.facts;
  const daysLeft = daysBetween(lastDay, termEnd);
  if (daysLeft <= 0) return;
  const { daysInYear } = step.plan;
  const forYears = decimal(subscription).times(12 * daysLeft);
  step.charge('termination-fee', roundCents(forYears.div(daysInYear), feePlaces(step.plan)));
  terminationWorking.show(step, { termination: { subscription, termEnd, daysLeft, daysInYear } });
}

function changePlan(step: AllowanceStep, plan: string, earlier: readonly EarlierUsage[]): void {
  const { segment } = step.facts;
  if (segment) {
    const lastDay = addDays(step.day, -1);
    const upgrade = decimal(step.termsOf(plan).subscription).gt(segment.monthly.subscription);
    cutSegment(step, segment, lastDay, earlier);
    if (!upgrade) chargeTermination(step, segment, lastDay);
    upgradeWorking.show(step, { upgrade });
  }
  step.set('plan', plan);
  keepOfferedOptions(step);
  if (segment) startTerm(step);
}

function deactivate(step: AllowanceStep, earlier: readonly EarlierUsage[]): void {
  const { segment } = step.facts;
  if (segment) {
    cutSegment(step, segment, step.day, earlier);
    chargeTermination(step, segment, step.day);
  }
  endOptions(step);
  step.set('status', 'deactivated');
  step.set('segment', undefined);
  step.set('termEnd', undefined);
}
