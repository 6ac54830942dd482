/**
 * A call can be granted funds that arrived after it began. Its record is dated at its start, so what it cannot pay there
 * is a debt, which a rule collects at the instants of those later grants.
 */
import type { Instant } from '../calendar';
import type { Service, Usage } from '../commands/usage';
import { type Amount, Decimal, ZERO, decimal, lesser } from '../money';
import { type Rating, freeRating } from '../rating';
import type { Family } from './family';
import type { Outcome } from './outcome';
import type { LaterGrants } from './resolved';
import type { Debt, Facts } from './state';
import type { Step } from './step';

/** What `usage-collected` notes in its working, for each record. */
export type Collected = {
  usage: string;
  amount: Amount;
};

export const collectedBy = ({ working }: Outcome): Collected[] => (working?.collected ?? []) as Collected[];

export const nextCollection = ({ debts = [] }: Facts): Instant =>
  Math.min(...debts.map(({ grants }) => Date.parse(grants[0]?.at ?? '')));

/** Pays up to `most` of what is `owed`, all of which counts as uncovered beforehand. Returns what it paid. */
function payPart(step: Step, family: Family, service: Service, owed: Decimal, most: Decimal): Decimal {
  const wanted = Decimal.max(ZERO, lesser(owed, most));
  const before = step.state.uncovered;
  step.leaveUncovered(wanted.neg());
  family.pay(step, { service }, { ...freeRating(undefined), cost: wanted.toFixed() });
  if (step.outcome.uncovered === '0') step.outcome.uncovered = undefined;
  return before.minus(step.state.uncovered);
}

export function payInInstalments(
  step: Step,
  family: Family,
  { id, service }: Usage & { id: string },
  rating: Rating,
  later: LaterGrants,
): void {
  const cost = decimal(rating.cost);
  step.leaveUncovered(cost);
  const paid = payPart(step, family, service, cost, decimal(later.atStart ?? rating.cost));
  if (paid.eq(cost)) return;
  const debt: Debt = { usage: id, service, cost: rating.cost, paid: paid.toFixed(), grants: later.later };
  step.set('debts', [...(step.facts.debts ?? []), debt]);
}

export function collectDebts(step: Step, family: Family): void {
  const collected: Collected[] = [];
  const left = (step.facts.debts ?? []).flatMap((debt): Debt[] => {
    // Several grants may share an instant, and the last of them says how much may be taken.
    const grants = debt.grants.filter(({ at }) => Date.parse(at) > step.at);
    const grant = debt.grants.findLast(({ at }) => Date.parse(at) <= step.at);
    if (!grant) return [debt];
    const [cost, before] = [decimal(debt.cost), decimal(debt.paid)];
    const paid = payPart(
      step,
      family,
      debt.service,
      cost.minus(before),
      decimal(grant.upTo ?? debt.cost).minus(before),
    );
    if (!paid.isZero()) collected.push({ usage: debt.usage, amount: paid.toFixed() });
    return grants.length > 0 && before.plus(paid).lt(cost)
      ? [{ ...debt, paid: before.plus(paid).toFixed(), grants }]
      : [];
  });
  step.set('debts', left.length > 0 ? left : undefined);
  if (collected.length > 0) step.showWorking({ collected });
}
