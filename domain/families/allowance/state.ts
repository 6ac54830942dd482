import type { Day, Month } from '../../calendar';
import { type Amount, type Decimal, decimal } from '../../money';
import type { State } from '../../timeline/state';
import type { Step } from '../../timeline/step';
import type { CapFacts } from '../caps';
import type { OptionFacts } from '../options';
import type { AllowancePlan } from './plan';

/** The part of a calendar month that is spent on one plan. */
export interface Segment {
  /** Counts the account's segments from 1: a day may start several. */
  number: number;
  firstDay: Day;
  /** Usage belongs to it from this instant on. */
  since: string;
  /** The figures for a whole month, under the terms in force when it began. */
  monthly: { subscription: Amount; allowance: Amount };
  /** Its allowance if it runs to the month's end. */
  allowance: Amount;
}

export interface AllowanceFacts extends OptionFacts, CapFacts {
  segment?: Segment;
  /** The last day of the minimum term. */
  termEnd?: Day;
}

export type AllowanceStep = Step<AllowancePlan, AllowanceFacts>;

/** Each segment has its own counter of the allowance used, so a late record changes no other segment's. */
export const usedIn = (segment: Segment): string => `used:${segment.number}`;

/** All that the allowance paid of the one session, if any, whose report used it up. */
export const shareIn = (segment: Segment, session: string): string => `share:${segment.number}:${session}`;

export const spentIn = (month: Month): string => `spent:${month}`;

/** Invoices usage, which counts towards the month's cap if there is one. */
export function chargeUsage(step: AllowanceStep, amount: Decimal): void {
  step.charge('usage', amount);
  if (step.facts.cap !== undefined) step.count(spentIn(step.month), amount);
}

export function allowanceLeft(state: State<AllowanceFacts>, segment: Segment): Decimal {
  return decimal(segment.allowance).minus(state.counter(usedIn(segment)));
}
