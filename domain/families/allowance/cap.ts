/** The month's spending is counted only while there is a cap, so that no other account's outcomes have the counter. */
import { type Amount, type Decimal, ZERO, decimal, sum } from '../../money';
import type { Rating } from '../../rating';
import type { EarlierUsage } from '../../timeline/family';
import type { Outcome } from '../../timeline/outcome';
import type { Moment } from '../../timeline/step';
import { capWorking } from '../caps';
import { charged, countedUnder } from '../sums';
import type { AllowancePlan } from './plan';
import { Splitter } from './split';
import { type AllowanceFacts, type AllowanceStep, allowanceLeft, shareIn, spentIn } from './state';

/** The records of the month's segments that have ended, by the counter of the allowance that they used. */
function endedSegments({ facts }: AllowanceStep, earlier: readonly EarlierUsage[]): Map<string, Outcome[]> {
  const running = facts.segment ? Date.parse(facts.segment.since) : Infinity;
  const segments = new Map<string, Outcome[]>();
  let records: Outcome[] = [];
  for (const { at, outcome } of earlier) {
    if (at >= running) break;
    const counter = Object.keys(outcome.counters ?? {}).find((name) => name.startsWith('used:'));
    if (counter !== undefined && !segments.has(counter)) segments.set(counter, (records = []));
    if (!outcome.uncovered) records.push(outcome);
  }
  return segments;
}

/** With what was charged for cutting segments short. A cut that cost anything left the counter at the smaller allowance. */
function spentBy(step: AllowanceStep, earlier: readonly EarlierUsage[]): Decimal {
  let spent = sum(earlier.map(({ outcome }) => charged(outcome, 'usage')));
  for (const [counter, records] of endedSegments(step, earlier)) {
    const allowance = step.state.counter(counter);
    if (allowance.gte(sum(records.map((record) => countedUnder(record, 'used:'))))) continue;
    const splitter = new Splitter(allowance);
    for (const record of records)
      if (record.rating) spent = spent.plus(splitter.take(record.rating).billed).minus(charged(record, 'usage'));
  }
  return spent;
}

export function setCap(step: AllowanceStep, cap: Amount | undefined, earlier: readonly EarlierUsage[]): void {
  step.set('cap', cap);
  if (cap === undefined) return capWorking.show(step, { cap: null });
  const [counter, spent] = [spentIn(step.month), spentBy(step, earlier)];
  step.count(counter, spent.minus(step.state.counter(counter)));
  capWorking.show(step, { cap, spent: spent.toFixed() });
}

export function capLeft(
  moment: Moment<AllowancePlan, AllowanceFacts>,
  ratings: readonly Rating[],
): Decimal | undefined {
  const { state, facts } = moment;
  const { cap, segment } = facts;
  if (cap === undefined) return undefined;
  const splitter = segment
    ? new Splitter(allowanceLeft(state, segment), (session) => state.counter(shareIn(segment, session)))
    : new Splitter(ZERO);
  const more = sum(ratings.map((rating) => splitter.take(rating).billed));
  return decimal(cap)
    .minus(state.counter(spentIn(moment.month)))
    .minus(more);
}
