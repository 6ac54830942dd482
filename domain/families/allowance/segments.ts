/** The calendar of an allowance plan: segments, which end with their month or are cut short. */
import { type Day, type Month, daysBetween, daysIn, endOfMonth, formatInstant, lastDayOf } from '../../calendar';
import { type Amount, type Decimal, decimal, roundCents, sum } from '../../money';
import { feePlaces } from '../../places';
import type { Plan } from '../../plans/schema';
import { invariant } from '../../refusal';
import type { Due, EarlierUsage } from '../../timeline/family';
import type { State } from '../../timeline/state';
import { OPTIONS_RENEWED, billOptions, optionsDue } from '../options';
import { workingOf } from '../working';
import { Splitter } from './split';
import { type AllowanceFacts, type AllowanceStep, type Segment, chargeUsage, usedIn } from './state';

/** A segment that has ended, with the allowance that its days earned. */
export const segmentWorking = workingOf<{
  segment: Pick<Segment, 'firstDay' | 'since' | 'monthly' | 'allowance'> & {
    lastDay: Day;
    days: number;
    daysInMonth: number;
  };
}>();

const monthOfSegment = ({ firstDay }: Segment): Month => firstDay.slice(0, 7);

function prorate(monthly: Amount, days: number, month: Month, plan: Plan): Decimal {
  return roundCents(decimal(monthly).times(days).div(daysIn(month)), feePlaces(plan));
}

export function startSegment(step: AllowanceStep): void {
  const { day, month, plan } = step;
  step.set('segment', {
    number: (step.facts.segment?.number ?? 0) + 1,
    firstDay: day,
    since: formatInstant(step.at),
    monthly: { subscription: plan.subscription, allowance: plan.allowance },
    allowance: prorate(plan.allowance, daysBetween(day, lastDayOf(month)) + 1, month, plan).toFixed(),
  });
}

/** Charges the subscription for the segment's days, and returns the allowance that they earned. */
function endSegment(step: AllowanceStep, segment: Segment, lastDay: Day): Decimal {
  const { firstDay, since, monthly } = segment;
  const month = monthOfSegment(segment);
  const days = daysBetween(firstDay, lastDay) + 1;
  const allowance = prorate(monthly.allowance, days, month, step.plan);
  step.charge('subscription', prorate(monthly.subscription, days, month, step.plan), { month });
  segmentWorking.show(step, {
    segment: { firstDay, since, lastDay, days, daysInMonth: daysIn(month), monthly, allowance: allowance.toFixed() },
  });
  return allowance;
}

/** The rated records among `earlier` that belong to the segment that began at `since`. */
function usageSince<U extends Pick<EarlierUsage, 'at' | 'outcome'>>(since: string, earlier: readonly U[]): U[] {
  const start = Date.parse(since);
  return earlier.filter(({ at, outcome }) => at >= start && outcome.rating !== undefined);
}

/** Ends the segment early, and invoices what more its usage costs against the smaller allowance. */
export function cutSegment(
  step: AllowanceStep,
  segment: Segment,
  lastDay: Day,
  earlier: readonly EarlierUsage[],
): void {
  const allowance = endSegment(step, segment, lastDay);
  const outcomes = usageSince(segment.since, earlier).map(({ outcome }) => outcome);
  const splitter = new Splitter(allowance);
  const splits = outcomes.flatMap(({ rating }) => (rating ? splitter.take(rating) : []));
  const billedBefore = sum(outcomes.flatMap(({ charges = [] }) => charges.map(({ amount }) => amount)));
  chargeUsage(step, sum(splits.map(({ billed }) => billed)).minus(billedBefore));
  step.count(usedIn(segment), sum(splits.map(({ used }) => used)).minus(step.state.counter(usedIn(segment))));
}

export function due(state: State<AllowanceFacts>): Due[] {
  const { segment } = state.facts;
  const rules = optionsDue(state);
  if (segment) rules.push({ rule: 'segment-ended', at: endOfMonth(monthOfSegment(segment), state.zone) });
  return rules;
}

export function fire(step: AllowanceStep, rule: string): void {
  if (rule === OPTIONS_RENEWED) return billOptions(step);
  const { segment } = step.facts;
  invariant(segment, 'only a running segment ends');
  endSegment(step, segment, lastDayOf(monthOfSegment(segment)));
  startSegment(step);
}
