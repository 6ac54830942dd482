/** Whatever leaves one place arrives in another. Each family checks one outcome's sums; this adds up the balances. */
import type { EntryInput } from '../../../../domain/events/account';
import { familyNamed } from '../../../../domain/families';
import { type Amount, type Decimal, type Unit, ZERO, decimal, formatAmount } from '../../../../domain/money';
import type { BalanceCause, Outcome } from '../../../../domain/timeline/outcome';
import type { Flows } from '../report';

export function problemWithSums(
  family: string,
  outcome: Outcome,
  { command, resolved }: EntryInput,
): string | undefined {
  return familyNamed(family).checkSums(outcome, command, resolved);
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
export type StoredTally = Record<Flow, Amount>;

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

  flows(unit: Unit): Flows {
    const amounts = Object.entries(this.sums).map(([flow, amount]) => [flow, formatAmount(amount, unit)]);
    return { unit, ...(Object.fromEntries(amounts) as Record<Flow, Amount>) };
  }

  /** As exact text, which can pass between threads. */
  store(): StoredTally {
    return Object.fromEntries(Object.entries(this.sums).map(([flow, sum]) => [flow, sum.toFixed()])) as StoredTally;
  }

  include(other: StoredTally): this {
    for (const flow of Object.keys(other) as Flow[]) this.sums[flow] = this.sums[flow].plus(other[flow]);
    return this;
  }
}
