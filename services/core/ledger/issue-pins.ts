import { randomUUID } from 'node:crypto';
import { MAX_PINS_PER_BATCH } from '../../../domain/commands/declarations/distributor';
import { newPin } from '../../../domain/pins';
import { Refusal } from '../../../domain/refusal';
import { type Result, refused } from './job';
import type { Ledger } from './ledger';

export interface PinOrder {
  distributor: string;
  amount: string | number;
  currency: string;
  count: number;
  /** The batch's name. One is made up if it is left out. */
  batch?: string;
  at?: string;
}

/** Makes and registers a batch. Its PINs are in the answer, if it was accepted, and can never be read again. */
export async function issuePins(
  ledger: Ledger,
  { count, batch, ...order }: PinOrder,
  sender: string,
): Promise<Result & { pins: string[] }> {
  const id = batch ?? `batch-${randomUUID().slice(0, 8)}`;
  if (!Number.isInteger(count) || count < 1 || count > MAX_PINS_PER_BATCH) {
    return {
      ...refused(id, new Refusal('invalid-command', `"count" must be a whole number from 1 to ${MAX_PINS_PER_BATCH}`)),
      pins: [],
    };
  }
  const pins = new Set<string>();
  while (pins.size < count) pins.add(newPin());
  const [result] = (await ledger.apply([{ input: { ...order, id, type: 'register-pins', pins: [...pins] } }], {
    sender,
  })) as [Result];
  return { ...result, pins: result.status === 'accepted' ? [...pins] : [] };
}
