/**
 * Whatever leaves one place arrives in another. These sums are worked from the recorded figures alone, with none of the
 * families' code, so they also hold the rules themselves to account.
 */
import type { Head } from '../../../../domain/account/account';
import type { EntryInput } from '../../../../domain/events/account';
import {
  type Amount,
  type Decimal,
  type Unit,
  ZERO,
  decimal,
  formatAmount,
  roundCents,
  sum,
} from '../../../../domain/money';
import type { BalanceCause, ChargeKind, Outcome } from '../../../../domain/timeline/outcome';
import type { Flows } from '../report';

const moved = ({ balance }: Outcome, cause: BalanceCause): Decimal => decimal(balance?.[cause] ?? '0');

const charged = ({ charges }: Outcome, kind: ChargeKind): Decimal =>
  charges ? sum(charges.filter((charge) => charge.kind === kind).map(({ amount }) => amount)) : ZERO;

function counted({ counters }: Outcome, prefix: string): Decimal {
  let total = ZERO;
  for (const name in counters) if (name.startsWith(prefix)) total = total.plus(decimal(counters[name] as Amount));
  return total;
}

function unequal(what: string, amount: Decimal, other: string, expected: Decimal): string | undefined {
  return amount.eq(expected) ? undefined : `has ${amount.toFixed()} ${what}, against ${expected.toFixed()} ${other}`;
}

function costIsPaid(outcome: Outcome): string | undefined {
  const paid = decimal(outcome.uncovered ?? '0').minus(moved(outcome, 'usage'));
  return unequal('paid or left uncovered', paid, 'of cost', decimal(outcome.rating?.cost ?? '0'));
}

const INVOICED_AS_TAKEN = ['usage', 'reactivation-fee', 'shortfall', 'forfeit'] as const;

const RULES: Record<Head['family'], (outcome: Outcome, entry: EntryInput) => string | undefined> = {
  commitment(outcome, { command, resolved }) {
    for (const kind of INVOICED_AS_TAKEN) {
      if (!outcome.balance?.[kind] && !outcome.charges?.some((charge) => charge.kind === kind)) continue;
      const problem = unequal(`invoiced as ${kind}`, charged(outcome, kind), 'taken', moved(outcome, kind).neg());
      if (problem) return problem;
    }
    if (command?.type === 'activate') return undefined;
    const face = decimal(resolved?.pin?.amount ?? '0');
    return unequal('deposited', moved(outcome, 'deposit'), 'on a PIN', face) ?? costIsPaid(outcome);
  },
  voucher(outcome) {
    const lines = (outcome.working?.vouchers ?? []) as { units: Amount; count: number }[];
    const bought = sum(lines.map(({ units, count }) => decimal(units).times(count)));
    return (
      unequal('moved in lots', counted(outcome, 'lot:'), 'in the balance', sum(Object.values(outcome.balance ?? {}))) ??
      unequal('deposited', moved(outcome, 'deposit'), 'on vouchers', bought) ??
      costIsPaid(outcome)
    );
  },
  allowance(outcome) {
    const { rating, uncovered = '0' } = outcome;
    if (!rating) return undefined;
    const met = sum([counted(outcome, 'used:'), charged(outcome, 'usage'), uncovered]);
    const inside = decimal(rating.cost);
    const runOn = rating.runOnRate
      ? roundCents(decimal(rating.runOnRate).times(rating.billed).div(rating.per))
      : inside;
    const [least, most] = inside.lte(runOn) ? [inside, runOn] : [runOn, inside];
    if (met.gte(least) && met.lte(most)) return undefined;
    return unequal(
      'taken from the allowance, invoiced or left uncovered',
      met,
      'of cost',
      met.lt(least) ? least : most,
    );
  },
  pool: (outcome) =>
    unequal(
      'bytes counted',
      counted(outcome, 'used:'),
      'billed',
      decimal(`${outcome.rating?.row ? outcome.rating.billed : 0}`),
    ),
};

export function problemWithSums(family: Head['family'], outcome: Outcome, entry: EntryInput): string | undefined {
  return RULES[family](outcome, entry);
}

const FLOW_OF = {
  deposit: 'deposited',
  adjustment: 'adjusted',
  usage: 'used',
  'activation-fee': 'fees',
  'reactivation-fee': 'fees',
  shortfall: 'writtenOff',
  forfeit: 'writtenOff',
  expiry: 'writtenOff',
} as const satisfies Record<BalanceCause, keyof Flows>;

type Flow = Exclude<keyof Flows, 'unit'>;

/** Adds up what went into and out of balances. */
export class Tally {
  readonly sums: Record<Flow, Decimal> = {
    deposited: ZERO,
    adjusted: ZERO,
    used: ZERO,
    fees: ZERO,
    writtenOff: ZERO,
    balance: ZERO,
  };

  add({ balance }: Outcome): void {
    const { sums } = this;
    for (const cause in balance) {
      const [flow, change] = [FLOW_OF[cause as BalanceCause], decimal(balance[cause as BalanceCause] as Amount)];
      sums[flow] = sums[flow].plus(change);
      sums.balance = sums.balance.plus(change);
    }
  }

  include({ sums }: Tally): this {
    for (const flow of Object.keys(sums) as Flow[]) this.sums[flow] = this.sums[flow].plus(sums[flow]);
    return this;
  }

  flows(unit: Unit): Flows {
    const amounts = Object.entries(this.sums).map(([flow, amount]) => [flow, formatAmount(amount, unit)]);
    return { unit, ...(Object.fromEntries(amounts) as Record<Flow, Amount>) };
  }
}
