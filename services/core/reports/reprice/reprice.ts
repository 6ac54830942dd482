/** What an account's usage would have cost on another plan. It writes nothing. */
import { type Instant, type Month, endOfMonth, monthOf } from '../../../../domain/calendar';
import { type Amount, type Decimal, type Unit, ZERO, decimal, formatAmount, sum } from '../../../../domain/money';
import { Catalog } from '../../../../domain/plans/catalog';
import type { Plan } from '../../../../domain/plans/schema';
import { Refusal } from '../../../../domain/refusal';
import { unknownPlan } from '../../../../domain/timeline/common';
import { BEGINNING, type Entry, after } from '../../../../domain/timeline/entry';
import type { ChargeKind } from '../../../../domain/timeline/outcome';
import { Timeline } from '../../../../domain/timeline/timeline';
import type { Ledger } from '../../ledger/ledger';
import { factsKnownAt } from '../history';
import { entriesOf } from '../statement-entries';
import { accountKnownAt } from '../statement-source';
import { Trial } from './trial';

export interface Cost {
  plan: string;
  currency: string;
  /** The unit of `rated` and `uncovered`. */
  unit: Unit;
  records: number;
  /** The records at the plan's rates, before whatever the plan includes. */
  rated: Amount;
  uncovered: Amount;
  /** What the distributor is charged, at the plan's prices. */
  charges: Partial<Record<ChargeKind, Amount>>;
  total: Amount;
}

export interface Repricing {
  account: string;
  /** The first and the last month that are counted. */
  from: Month;
  to: Month;
  actual: Cost;
  repriced: Cost;
  /** Repriced less actual, uncovered money included. Null where the two cannot be compared; `notes` says why. */
  difference: Amount | null;
  notes: string[];
}

class Tally {
  private records = 0;
  private rated = ZERO;
  private uncovered = ZERO;
  private readonly charges = new Map<ChargeKind, Decimal>();

  constructor(
    private readonly zone: string,
    private readonly counts: (month: Month) => boolean,
  ) {}

  readonly add = ({ at, outcome }: Entry): void => {
    for (const { kind, month, amount } of outcome?.charges ?? [])
      if (this.counts(month)) this.charges.set(kind, decimal(amount).plus(this.charges.get(kind) ?? ZERO));
    if (!this.counts(monthOf(at, this.zone))) return;
    if (outcome?.uncovered) this.uncovered = this.uncovered.plus(decimal(outcome.uncovered));
    if (outcome?.rating) [this.records, this.rated] = [this.records + 1, this.rated.plus(decimal(outcome.rating.cost))];
  };

  cost(plan: string, currency: string, unit: Unit): Cost {
    return {
      plan,
      currency,
      unit,
      records: this.records,
      rated: formatAmount(this.rated, unit),
      uncovered: formatAmount(this.uncovered, unit),
      charges: Object.fromEntries([...this.charges].map(([kind, amount]) => [kind, formatAmount(amount, currency)])),
      total: formatAmount(sum(this.charges.values()), currency),
    };
  }
}

/**
 * `plan` is a published plan, taken in the version of each instant, or terms that then apply throughout. Both sides run
 * to the end of the last month, so that a monthly fee is never left out of one. With `knownAt` the account is as
 * the ledger had it then, and the other plan as it is now.
 */
export async function reprice(
  ledger: Ledger,
  name: string,
  plan: string | Plan,
  months: { from?: Month; to?: Month; knownAt?: Instant } = {},
): Promise<Repricing | Refusal> {
  const known = await accountKnownAt(ledger, name, months.knownAt);
  if (!known || known.account.head.isVoid) return new Refusal('unknown-account', `there is no account "${name}"`);
  const [facts, { catalog: published }] = [await factsKnownAt(ledger, months.knownAt), await ledger.facts()];
  if (typeof plan === 'string' && !published.has(plan)) return unknownPlan(published, plan);
  const catalog = typeof plan === 'string' ? published : new Catalog();
  const { terms } = typeof plan === 'string' ? catalog.inForce(plan, ledger.now()) : catalog.add(plan, -Infinity);

  const { account, events } = known;
  const { head, state } = account;
  const zones = [head.zone, terms.timeZone];
  // A close at a month's very end does not begin the next month.
  const lastInstant = Math.max(facts.clockOf(head) - 1, head.frontier.tie.startsWith('0') ? 0 : head.frontier.at);
  const { to = monthOf(lastInstant, head.zone) } = months;
  const counts = (month: Month): boolean => month >= (months.from ?? '') && month <= to;
  const [actual, repriced] = [new Tally(head.zone, counts), new Tally(terms.timeZone, counts)];
  const trial = new Trial(account, catalog, terms, repriced.add);

  const end = Math.max(...zones.map((zone) => endOfMonth(to, zone)));
  for await (const entry of entriesOf(ledger, events, BEGINNING, end)) {
    actual.add(entry);
    trial.add(entry);
  }
  trial.advance(after(end));
  if (end > head.clock) new Timeline(account.family, state, facts.catalog).finish(end).forEach(actual.add);

  const plans = [...new Set(head.plans.map((each) => each.plan))].join(', ');
  const costs = {
    actual: actual.cost(plans, head.currency, account.unit),
    repriced: repriced.cost(terms.plan, terms.currency, trial.family.unit === 'units' ? 'units' : terms.currency),
  };
  const own = facts.catalog.inForce(state.facts.plan, head.clock).terms;
  const obstacles = obstaclesTo(trial, own, terms);
  const difference = priceOf(costs.repriced).minus(priceOf(costs.actual));
  return {
    account: name,
    from: months.from ?? monthOf(head.openedAt, head.zone),
    to,
    ...costs,
    difference: obstacles.length > 0 ? null : formatAmount(difference, head.currency),
    notes: [...assumptionsOf(trial, own, terms), ...obstacles],
  };
}

const priceOf = ({ total, uncovered, unit }: Cost): Decimal => sum(unit === 'units' ? [total] : [total, uncovered]);

function assumptionsOf({ keepsCommands, family }: Trial, own: Plan, terms: Plan): string[] {
  const taxOf = ({ vatIncluded }: Plan): string => (vatIncluded ? `include ${vatIncluded}% VAT` : 'exclude tax');
  const notes =
    taxOf(own) === taxOf(terms) ? [] : [`Prices on ${own.plan} ${taxOf(own)}; those on ${terms.plan} ${taxOf(terms)}.`];
  if (keepsCommands) return ["The account's own purchases and options are kept, and no change of plan.", ...notes];
  return family.repricing.activation ? [family.repricing.supposing, ...notes] : notes;
}

function obstaclesTo({ keepsCommands, family, refused }: Trial, own: Plan, terms: Plan): string[] {
  const obstacles = [...refused.reasons].map(
    ([what, first]) =>
      `Left out, as ${terms.plan} would refuse them: ${refused[what]} of the ${what}. The first is ${first}.`,
  );
  if (own.currency !== terms.currency)
    obstacles.push(`One plan is in ${own.currency} and the other in ${terms.currency}.`);
  if (!keepsCommands && !family.repricing.activation) obstacles.push(family.repricing.supposing);
  return obstacles;
}
