/** Reservations. A hold lowers what is available and never the balance: the usage record is the only charge. */
import { type Instant, formatInstant } from '../calendar';
import type { Command } from '../commands/schemas';
import { QUANTITY_FIELD, quantityOf } from '../commands/usage';
import type { Hold } from '../events/account';
import { Decimal, ZERO, formatAmount, lesser, sum } from '../money';
import type { Plan } from '../plans/schema';
import { type Rating, affordableQuantity, rateUsage } from '../rating';
import { Refusal } from '../refusal';
import type { Resolved } from '../timeline/family';
import type { Account, Head } from './account';

/** Unless the command says otherwise, a hold outlasts the seconds granted by this much, so that the record can arrive. */
const HOLD_MARGIN_SECONDS = 900;

export function liveHolds({ holds }: Head, at: Instant): Head['holds'] {
  return holds.filter((hold) => Date.parse(hold.expiresAt) > at);
}

export function availableFunds(spendable: Decimal, holds: readonly Hold[]): Decimal {
  return Decimal.max(ZERO, spendable.minus(sum(holds.map((hold) => hold.amount))));
}

/**
 * Grants all that is asked for, or the most that can be paid for. A reservation named again is granted afresh in place
 * of its old hold, which is how it is extended. `spendableLater` is what is left once all later usage has been paid.
 */
export function grant(
  account: Account,
  terms: Plan,
  { command, at, resolved }: { command: Command<'reserve'>; at: Instant; resolved?: Resolved },
  spendableLater: Decimal | undefined,
): Hold | Refusal {
  const { family, state, head } = account;
  if (state.facts.suspended || !family.inService(state))
    return new Refusal('barred', `the account is ${state.status}, so service is barred`);
  const rating = rateUsage(terms, command, resolved?.destinations);
  if (rating instanceof Refusal) return rating;

  const field = QUANTITY_FIELD[command.service];
  const spendable = family.spendable(state);
  let [granted, amount] = [quantityOf(command), '0'];
  if (spendable !== undefined && granted > 0) {
    const others = liveHolds(head, at).filter((hold) => hold.reservation !== command.reservation);
    const funds = availableFunds(lesser(spendable, spendableLater ?? spendable), others);
    granted = affordableQuantity(terms, command, rating, funds);
    if (granted === 0) {
      return new Refusal(
        'insufficient-funds',
        `${formatAmount(funds, account.unit)} ${account.unit} is available, which pays for no ${command.service}`,
      );
    }
    amount = (rateUsage(terms, { ...command, [field]: granted }, resolved?.destinations) as Rating).cost;
  }
  const seconds = command.holdSeconds ?? HOLD_MARGIN_SECONDS + (field === 'seconds' ? granted : 0);
  return { granted, amount, expiresAt: formatInstant(at + seconds * 1000) };
}
