/** Charges added up in memory, until a projection writes them. Nearly every record brings one, so this is kept plain. */
import type { Head } from '../domain/account/head';
import { distributorOf } from '../domain/account/ownership';
import { type ChargeAdded, oneOffSale } from '../domain/invoices/charges';
import { restOf, toScaled } from '../domain/money';
import type { Charge, Outcome } from '../domain/timeline/outcome';
import type { Value } from '../infra/read-db/read-db';

export interface ChargeSum {
  distributor: string;
  currency: string;
  kind: string;
  month: string;
  vatIncluded: string;
  payableIn: string;
  isSettled: boolean;
  /** Keeps apart charges that are otherwise alike. */
  origin: string;
  amount: number;
  rest: number;
  paid: number;
  paidRest: number;
  firstRevision: number;
  lastRevision: number;
}

type Owner = Pick<Head, 'account' | 'currency'>;

export class ChargeSums {
  private readonly byAccount = new Map<string, ChargeSum[]>();

  add(head: Head, outcome: Outcome | undefined, sign: 1 | -1, origin = '', revision = 0): void {
    if (!outcome?.charges) return;
    const distributor = distributorOf(outcome, head);
    for (const charge of outcome.charges)
      this.book(this.sumFor(head, distributor, charge, origin, revision), charge, sign, revision);
  }

  addOneOff(event: ChargeAdded, origin = '', revision = 0): void {
    const { distributor, account = '', currency } = event.command;
    const { charge } = oneOffSale(event);
    this.book(this.sumFor({ account, currency }, distributor, charge, origin, revision), charge, 1, revision);
  }

  /** Rows with the columns of `charges`, and after them any that `more` gives. */
  *rows(more: (sum: ChargeSum) => Value[] = () => []): Generator<Value[]> {
    for (const [account, sums] of this.byAccount) {
      for (const sum of sums) {
        const { distributor, month, kind, currency, vatIncluded, payableIn, isSettled } = sum;
        const key = [distributor, month, account, kind, currency, vatIncluded, payableIn, Number(isSettled)];
        yield [...key, sum.amount, sum.rest, sum.paid, sum.paidRest, ...more(sum)];
      }
    }
  }

  private book(sum: ChargeSum, { amount, paid }: Charge, sign: 1 | -1, revision: number): void {
    sum.amount += sign * toScaled(amount);
    sum.rest += sign * restOf(amount);
    sum.lastRevision = revision;
    if (paid === undefined) return;
    sum.paid += sign * toScaled(paid);
    sum.paidRest += sign * restOf(paid);
  }

  private sumFor(
    { account, currency }: Owner,
    distributor: string,
    charge: Charge,
    origin: string,
    revision: number,
  ): ChargeSum {
    const { kind, month, vatIncluded = '', payableIn = '' } = charge;
    const sums = this.byAccount.get(account);
    const isSettled = charge.paid !== undefined;
    for (let index = (sums?.length ?? 0) - 1; index >= 0; index--) {
      const sum = sums?.[index] as ChargeSum;
      if (sum.month !== month || sum.kind !== kind || sum.origin !== origin || sum.distributor !== distributor)
        continue;
      const isSameTreatment =
        sum.currency === currency && sum.vatIncluded === vatIncluded && sum.payableIn === payableIn;
      if (isSameTreatment && sum.isSettled === isSettled) return sum;
    }
    const sum = {
      distributor,
      currency,
      kind,
      month,
      vatIncluded,
      payableIn,
      isSettled,
      origin,
      amount: 0,
      rest: 0,
      paid: 0,
      paidRest: 0,
      firstRevision: revision,
      lastRevision: revision,
    };
    if (sums) sums.push(sum);
    else this.byAccount.set(account, [sum]);
    return sum;
  }
}
