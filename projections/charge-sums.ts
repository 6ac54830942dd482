/** Charges added up in memory, until a projection writes them. Nearly every record brings one, so this is kept plain. */
import type { Head } from '../domain/account/account';
import { toScaled } from '../domain/money';
import type { Charge } from '../domain/timeline/outcome';
import type { Value } from '../infra/read-db/read-db';

export interface ChargeSum {
  kind: string;
  month: string;
  vatIncluded: string;
  payableIn: string;
  isSettled: boolean;
  /** Keeps apart charges that are otherwise alike. */
  origin: string;
  amount: number;
  paid: number;
  firstRevision: number;
  lastRevision: number;
}

export class ChargeSums {
  private readonly byAccount = new Map<Head, ChargeSum[]>();

  add(head: Head, charges: readonly Charge[], sign: 1 | -1, origin = '', revision = 0): void {
    for (const charge of charges) {
      const sum = this.sumFor(head, charge, origin, revision);
      sum.amount += sign * toScaled(charge.amount);
      if (charge.paid !== undefined) sum.paid += sign * toScaled(charge.paid);
      sum.lastRevision = revision;
    }
  }

  /** Rows with the columns of `charges`, and after them any that `more` gives. */
  *rows(more: (sum: ChargeSum) => Value[] = () => []): Generator<Value[]> {
    for (const [{ distributor, account, currency }, sums] of this.byAccount) {
      for (const sum of sums) {
        const { month, kind, vatIncluded, payableIn, isSettled, amount, paid } = sum;
        yield [
          distributor,
          month,
          account,
          kind,
          currency,
          vatIncluded,
          payableIn,
          Number(isSettled),
          amount,
          paid,
          ...more(sum),
        ];
      }
    }
  }

  private sumFor(
    head: Head,
    { kind, month, vatIncluded = '', payableIn = '', paid }: Charge,
    origin: string,
    revision: number,
  ): ChargeSum {
    const sums = this.byAccount.get(head);
    const isSettled = paid !== undefined;
    for (let index = (sums?.length ?? 0) - 1; index >= 0; index--) {
      const sum = sums?.[index] as ChargeSum;
      const isSameTreatment =
        sum.vatIncluded === vatIncluded && sum.payableIn === payableIn && sum.isSettled === isSettled;
      if (sum.month === month && sum.kind === kind && sum.origin === origin && isSameTreatment) return sum;
    }
    const sum = {
      kind,
      month,
      vatIncluded,
      payableIn,
      isSettled,
      origin,
      amount: 0,
      paid: 0,
      firstRevision: revision,
      lastRevision: revision,
    };
    if (sums) sums.push(sum);
    else this.byAccount.set(head, [sum]);
    return sum;
  }
}
