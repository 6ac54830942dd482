import type { Instant } from './calendar';
import type { Command } from './commands/schemas';
import type { DistributorBody, PinBatch } from './events/distributor';
import { type Buyer, type Dated, detailsIn, inEffect } from './invoices/parties';
import type { Amount } from './money';
import { Refusal } from './refusal';

export const DEFAULT_PAYMENT_DAYS = 30;

export interface DistributorDetails extends Buyer {
  distributor: string;
  /** Percent, added to prices that exclude tax. */
  taxRate: Amount;
  /** Percent, taken off the plans' prices. */
  discount: Amount;
  paymentDays: number;
}

export type DetailChanges = Dated<Partial<DistributorDetails>>[];

/** Its details are the latest. Those of another instant come from `changes`. */
export interface Distributor extends DistributorDetails {
  changes: DetailChanges;
  batches: Map<string, PinBatch & { fingerprint: string; voided: boolean }>;
  /** Every payment by the id of its command, and those that are not reversed by their references. */
  payments: Map<string, Command<'record-payment'>>;
  references: Map<string, Command<'record-payment'>>;
}

/** A registration counts from all time. */
export function changeIn(event: DistributorBody): DetailChanges[number] | undefined {
  if (event.type === 'distributor-registered') return { at: -1, details: detailsIn(event.command) };
  return event.type === 'distributor-amended'
    ? { at: Date.parse(event.at), details: detailsIn(event.command) }
    : undefined;
}

export function detailsAt(changes: DetailChanges, at: Instant): DistributorDetails {
  const defaults = { taxRate: '0', discount: '0', paymentDays: DEFAULT_PAYMENT_DAYS };
  const { distributor, name, ...rest } = Object.assign(defaults, ...inEffect(changes, at)) as DistributorDetails;
  return { distributor, name, ...rest };
}

export function foldDistributor(state: Distributor | undefined, event: DistributorBody): Distributor | undefined {
  const change = changeIn(event);
  if (change) {
    const changes = [...(state?.changes ?? []), change];
    return {
      batches: new Map(),
      payments: new Map(),
      references: new Map(),
      ...state,
      ...detailsAt(changes, Infinity),
      changes,
    };
  }
  if (event.type === 'pins-registered')
    state?.batches.set(event.pins.batch, { ...event.pins, fingerprint: event.fingerprint, voided: false });
  const voided = event.type === 'pins-voided' ? state?.batches.get(event.command.batch) : undefined;
  if (voided) voided.voided = true;
  if (event.type === 'payment-recorded') {
    state?.payments.set(event.command.id, event.command);
    state?.references.set(event.command.reference, event.command);
  }
  const reversed = event.type === 'payment-reversed' ? state?.payments.get(event.payment) : undefined;
  if (reversed) state?.references.delete(reversed.reference);
  return state;
}

export function unknownDistributor(distributor: string): Refusal {
  return new Refusal('unknown-distributor', `there is no distributor "${distributor}"`);
}
