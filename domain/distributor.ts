import type { DistributorBody, PinBatch } from './events/distributor';
import type { Amount } from './money';
import { Refusal } from './refusal';

export interface Distributor {
  distributor: string;
  name: string;
  /** Percent, added to prices that exclude tax. */
  taxRate: Amount;
  batches: Map<string, PinBatch & { fingerprint: string; voided: boolean }>;
}

export function foldDistributor(state: Distributor | undefined, event: DistributorBody): Distributor | undefined {
  if (event.type === 'distributor-registered') {
    const { distributor, name, taxRate = '0' } = event.command;
    return { distributor, name, taxRate, batches: new Map() };
  }
  if (event.type === 'pins-registered')
    state?.batches.set(event.pins.batch, { ...event.pins, fingerprint: event.fingerprint, voided: false });
  const voided = event.type === 'pins-voided' ? state?.batches.get(event.command.batch) : undefined;
  if (voided) voided.voided = true;
  return state;
}

export function unknownDistributor(distributor: string): Refusal {
  return new Refusal('unknown-distributor', `there is no distributor "${distributor}"`);
}
