/** What one account posts to the books of one of its distributors. */
import type { Account } from '../../../../domain/account/account';
import { describeCause, describeSubject } from '../../../../domain/account/narration';
import { distributorOf } from '../../../../domain/account/ownership';
import { viewOf } from '../../../../domain/account/view';
import { type Day, dayOf, lastDayOf } from '../../../../domain/calendar';
import { type AccountEvent, effectOf } from '../../../../domain/events/account';
import { signedOutcomes } from '../../../../domain/invoices/charges';
import { type Movement, bookingDay, planOfChange } from '../../../../domain/invoices/movements';
import { type Amount, type Decimal, type Unit, ZERO, decimal, sum } from '../../../../domain/money';
import type { Outcome } from '../../../../domain/timeline/outcome';
import { bookedIn } from '../invoices/month-end';
import { BOOKS, Transaction, assertion, commodityOf, escaped } from './books';

/** A change of distributor, with the balance that it moves. That is known once every event has been read. */
interface Transfer {
  at: number;
  from: string;
  to: string;
  balance: Map<Unit, Decimal>;
}

export class AccountBooks {
  private readonly transfers: Transfer[];
  private readonly balanceBook: string;
  /** The last day on which anything was posted. */
  lastDay: Day;

  constructor(
    private readonly account: Account,
    private readonly distributor: string,
  ) {
    const { owners, clock, zone } = account.head;
    this.transfers = owners.slice(1).map(({ from: at, distributor: to }, index) => {
      return { at, from: owners[index]?.distributor ?? to, to, balance: new Map() };
    });
    this.balanceBook = BOOKS.balance(distributor, account.head.account);
    this.lastDay = dayOf(clock, zone);
  }

  /** Empty if the event moves nothing. A correction posts the difference, on the day of the entry that it corrects. */
  transactionOf(event: AccountEvent): string {
    const { entry, was } = effectOf(event) ?? {};
    if (!entry) return '';
    const [{ head }, at] = [this.account, Date.parse(entry.at)];
    const transaction = new Transaction();
    for (const [outcome, sign] of signedOutcomes(event)) {
      this.noteForTransfers(at, outcome, sign);
      if (distributorOf(outcome, head) === this.distributor) this.post(transaction, at, outcome, sign);
    }
    const cause = was && (event.cause ?? { kind: 'reversal' as const, commands: [event.command?.id ?? ''] });
    const subject = `${describeSubject(entry)}${cause ? `, corrected after ${describeCause(cause)}` : ''}`;
    return transaction.text(`${dayOf(at, head.zone)}=${event.recordedAt.slice(0, 10)}`, subject, [
      `account:${escaped(head.account)}`,
      `event:${event.revision}`,
      entry.command && `id:${escaped(entry.command.id)}`,
      cause && `corrects:${event.correction?.revision}, cause:${cause.kind}`,
    ]);
  }

  /** The balance that came or went with the account. Call it after the last event. */
  transferTransactions(): string {
    const { account, zone } = this.account.head;
    const own = this.transfers.filter(({ from, to }) => (from === this.distributor) !== (to === this.distributor));
    const texts = own.map(({ at, from, to, balance }) => {
      const transaction = new Transaction();
      for (const [unit, amount] of balance)
        transaction.move(
          to === this.distributor ? amount : amount.neg(),
          unit,
          this.balanceBook,
          BOOKS.airtime('transfer'),
        );
      return transaction.text(dayOf(at, zone), `Transferred from ${from} to ${to}`, [`account:${escaped(account)}`]);
    });
    return texts.join('');
  }

  /** What its units are worth is posted at each month's end, as the month-end report has it. */
  valuations(lots: readonly Movement[][]): string {
    const { head, unit } = this.account;
    if (unit !== 'units') return '';
    const moved = this.transfers.map(({ at }) => dayOf(at, head.zone).slice(0, 7));
    const texts = [...new Set([...lots.flat().map(({ month }) => month), ...moved])].sort().map((month) => {
      const transaction = new Transaction();
      for (const { distributor, plan, column, worth } of lots.flatMap((lot) => [
        ...bookedIn(this.account, lot, month),
      ])) {
        if (distributor !== this.distributor || (column !== 'opening' && column !== 'closing')) continue;
        const change = column === 'opening' ? worth.neg() : worth;
        transaction.move(change, head.currency, BOOKS.unitValue(distributor, plan), BOOKS.airtime('unit-value'));
      }
      return transaction.text(lastDayOf(month), "Units at their lots' prices", [`account:${escaped(head.account)}`]);
    });
    return texts.join('');
  }

  /** Uncovered usage is known only for the account as a whole, so it is asserted only where that has had one owner. */
  assertions(): string {
    const { head, state, unit } = this.account;
    const commodity = commodityOf(unit, state.facts.plan);
    const isWhole = !head.wasRestated && this.transfers.length === 0 && (unit !== 'units' || head.plans.length === 1);
    const balance = head.distributor === this.distributor ? state.balance.neg() : ZERO;
    const hasBalance = viewOf(this.account, head.clock).balance !== undefined;
    const uncovered = isWhole
      ? assertion(BOOKS.uncovered(this.distributor, head.account), state.uncovered, commodity)
      : '';
    return (hasBalance ? assertion(this.balanceBook, balance, commodity) : '') + uncovered;
  }

  private commodity(outcome: Outcome, change: Amount): Unit {
    return commodityOf(this.account.unit, planOfChange(outcome, change));
  }

  private noteForTransfers(at: number, outcome: Outcome, sign: number): void {
    for (const { at: movedAt, from, balance } of this.transfers) {
      if (at > movedAt || (at === movedAt && distributorOf(outcome, this.account.head) !== from)) continue;
      for (const change of Object.values(outcome.balance ?? {})) {
        const unit = this.commodity(outcome, change);
        balance.set(unit, sum([balance.get(unit) ?? ZERO, decimal(change).times(sign)]));
      }
    }
  }

  private post(transaction: Transaction, at: number, outcome: Outcome, sign: number): void {
    const [{ head }, { distributor }] = [this.account, this];
    const signed = (amount: Amount): Decimal => decimal(amount).times(sign);
    const [ownDay, day] = [dayOf(at, head.zone), bookingDay(at, head.zone, outcome)];
    if (ownDay > this.lastDay) this.lastDay = ownDay;
    for (const [cause, change] of Object.entries(outcome.balance ?? {}))
      transaction.move(signed(change), this.commodity(outcome, change), this.balanceBook, BOOKS.airtime(cause), day);
    const { uncovered } = outcome;
    if (uncovered)
      transaction.move(
        signed(uncovered),
        this.commodity(outcome, uncovered),
        BOOKS.airtime('uncovered'),
        BOOKS.uncovered(distributor, head.account),
        day,
      );
    for (const { kind, month, amount } of outcome.charges ?? []) {
      const postedOn = ownDay.startsWith(month) ? ownDay : lastDayOf(month);
      transaction.move(
        signed(amount),
        head.currency,
        BOOKS.revenue(distributor, head.account, kind),
        BOOKS.uninvoiced(distributor),
        postedOn,
      );
    }
  }
}
