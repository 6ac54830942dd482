/** Which invoice line each change to a charge belongs on. */
import { type AccountBody, effectOf } from '../events/account';
import { type Decimal, ZERO, decimal } from '../money';
import type { Charge } from '../timeline/outcome';
import { CAUSE_OF, type InvoiceLine, type Origin, type Treatment } from './invoice';

export function originOf({ type, cause }: AccountBody): Origin {
  if (type === 'usage-rated' || cause?.kind === 'late-usage') return 'usage';
  if (type === 'usage-reversed' || cause?.kind === 'reversal') return 'reversal';
  return cause?.kind === 'rerate' || cause?.kind === 'recovery' ? cause.kind : 'command';
}

export type LineKey = Pick<InvoiceLine, 'kind' | 'month' | 'cause' | 'paid'>;

/** What an event of the line's account adds to the line, or undefined if it has no charge that belongs there. */
export function shareOf(
  event: AccountBody,
  treatment: Treatment,
  line: LineKey,
): { amount: Decimal; paid: Decimal } | undefined {
  if (line.cause !== null && line.cause !== CAUSE_OF[originOf(event)]) return undefined;
  const belongs = ({ kind, month, vatIncluded, payableIn, paid }: Charge): boolean =>
    kind === line.kind &&
    month === line.month &&
    (vatIncluded ?? null) === treatment.vatIncluded &&
    (payableIn ?? null) === treatment.payableIn &&
    (paid === undefined) === (line.paid === null);
  const { was, now } = effectOf(event) ?? {};
  let [amount, paid] = [ZERO, ZERO];
  for (const [outcome, sign] of [[was, -1] as const, [now, 1] as const]) {
    for (const charge of outcome?.charges?.filter(belongs) ?? []) {
      amount = amount.plus(decimal(charge.amount).times(sign));
      paid = paid.plus(decimal(charge.paid ?? '0').times(sign));
    }
  }
  return amount.isZero() && paid.isZero() ? undefined : { amount, paid };
}
