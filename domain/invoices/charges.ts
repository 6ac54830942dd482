/** Which invoice line each change to a charge belongs on, and what it sold. */
import type { Head } from '../account/head';
import { distributorOf } from '../account/ownership';
import { dayOf, type Day } from '../calendar';
import { amendmentOf, isUsage } from '../commands/schemas';
import { type AccountBody, type EntryInput, effectOf } from '../events/account';
import type { DistributorBody } from '../events/distributor';
import { type Amount, type Decimal, ZERO, decimal, sum } from '../money';
import type { Charge, ChargeKind, Outcome } from '../timeline/outcome';
import { titleOf } from '../words';
import { CAUSE_OF, type InvoiceLine, type Origin, type Treatment, treatmentKey, treatmentOf } from './invoice';
import { type Billing, type Item, itemOf, withdrawn } from './items';

export function originOf({ type, cause, command }: AccountBody): Origin {
  if (command && isUsage(command)) return amendmentOf(command) > 0 ? 'amendment' : 'usage';
  if (type === 'usage-reversed') return 'reversal';
  if (cause === undefined || cause.kind === 'calendar' || cause.kind === 'late-command') return 'command';
  return cause.kind === 'late-usage' ? 'usage' : cause.kind;
}

/** Each outcome that an event takes away or adds, with its sign. */
export function signedOutcomes(event: AccountBody): [Outcome, 1 | -1][] {
  const { was, now } = effectOf(event) ?? {};
  const signed: [Outcome, 1 | -1][] = was ? [[was, -1]] : [];
  return now ? [...signed, [now, 1]] : signed;
}

export type LineKey = Pick<InvoiceLine, 'kind' | 'month' | 'cause' | 'paid'>;

/** Whose invoice a line is on, and under which treatment. */
export type Addressed = Treatment & { distributor: string };

function isOnLine(charge: Charge, origin: Origin, invoice: Treatment, line: LineKey): boolean {
  return (
    charge.kind === line.kind &&
    charge.month === line.month &&
    (charge.vatIncluded ?? null) === invoice.vatIncluded &&
    (charge.payableIn ?? null) === invoice.payableIn &&
    (charge.paid === undefined) === (line.paid === null) &&
    (line.cause === null || line.cause === CAUSE_OF[origin])
  );
}

/** What an event of the line's account adds to the line, or undefined if it has no charge that belongs there. */
export function shareOf(
  event: AccountBody,
  head: Pick<Head, 'openedFor'>,
  invoice: Addressed,
  line: LineKey,
): { amount: Decimal; paid: Decimal } | undefined {
  let [amount, paid] = [ZERO, ZERO];
  for (const [outcome, sign] of signedOutcomes(event)) {
    if (distributorOf(outcome, head) !== invoice.distributor) continue;
    for (const charge of outcome.charges ?? []) {
      if (!isOnLine(charge, originOf(event), invoice, line)) continue;
      amount = amount.plus(decimal(charge.amount).times(sign));
      paid = paid.plus(decimal(charge.paid ?? '0').times(sign));
    }
  }
  return amount.isZero() && paid.isZero() ? undefined : { amount, paid };
}

/** An entry's charges of one kind other than usage, as they were made or, with the sign -1, taken away. */
export interface Sale {
  currency: string;
  charge: Charge;
  origin: Origin;
  sign: 1 | -1;
  items: Item[];
  /** For a load that names a payment. */
  load?: { id: string; day: Day; reference: string | null };
}

export const amountOfSale = ({ charge, sign }: Sale): Decimal => decimal(charge.amount).times(sign);

export const isSaleOn = ({ currency, charge, origin }: Sale, invoice: Treatment, line: LineKey): boolean =>
  treatmentKey(treatmentOf(currency, charge)) === treatmentKey(invoice) && isOnLine(charge, origin, invoice, line);

/** What one payment is known by. No reference holds a control character. */
export const paymentKey = (account: string, id: string, reference: string | null): string =>
  reference ?? `${account}\n${id}`;

function itemsOf(kind: ChargeKind, amount: Amount, told: Item[], { command }: Pick<EntryInput, 'command'>): Item[] {
  if (sum(told.map((item) => item.amount)).eq(amount)) return told;
  const reason = kind === 'goodwill' && command && 'reason' in command ? `: ${command.reason}` : '';
  return [itemOf(titleOf(kind) + reason, amount)];
}

export function salesIn(
  entry: Pick<EntryInput, 'at' | 'command'>,
  outcome: Outcome,
  { currency, billing, origin, sign }: Pick<Sale, 'currency' | 'origin' | 'sign'> & { billing?: Billing },
): Sale[] {
  const byKind = new Map<string, Charge>();
  for (const charge of outcome.charges ?? []) {
    const key = `${charge.kind} ${charge.month}`;
    if (charge.kind !== 'usage')
      byKind.set(key, { ...charge, amount: sum([byKind.get(key)?.amount ?? '0', charge.amount]).toFixed() });
  }
  const { command } = entry;
  return [...byKind.values()].map((charge) => {
    const items = itemsOf(charge.kind, charge.amount, billing?.items?.(outcome, charge.kind) ?? [], entry);
    const reference = (charge.kind === 'voucher' && command && 'paymentRef' in command && command.paymentRef) || null;
    const namesPayment = command && (reference !== null || charge.paid !== undefined);
    const load = namesPayment ? { id: command.id, day: dayOf(Date.parse(entry.at), 'UTC'), reference } : undefined;
    return { currency, charge, origin, sign, items: sign < 0 ? items.map(withdrawn) : items, load };
  });
}

export type ChargeAdded = Extract<DistributorBody, { type: 'charge-added' }>;

/** A one-off belongs to the month of its instant in UTC. */
export function oneOffSale({ at, command, vatIncluded, payableIn }: ChargeAdded): Sale {
  const { amount, currency, reason } = command;
  const charge: Charge = { kind: 'one-off', month: at.slice(0, 7), amount, vatIncluded, payableIn };
  return { currency, charge, origin: 'command', sign: 1, items: [itemOf(reason, amount)] };
}
