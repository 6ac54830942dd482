/** PINs printed elsewhere: rows of one distributor, value and batch are registered together. */
import { pin as pinSchema } from '../../domain/commands/fields';
import { maskPins } from '../../domain/commands/validation-messages';
import type { PinHasher } from '../../domain/commands/parse';
import { MAX_PINS_PER_BATCH } from '../../domain/commands/declarations/distributor';
import { sha256 } from '../../domain/hash';
import type { Result } from '../core/ledger/job';
import { stop } from './stops';
import { type Settled, type Target, applyInBatches, unreadable } from './submit';
import type { RowRecord } from './types';

/** A spreadsheet drops a number's leading zeros, and the card would then carry a PIN that the ledger does not know. */
export function checkPinLengths(name: string, records: RowRecord[]): void {
  const pins = records.flatMap(({ row, values, problem }) => {
    const pin = problem === undefined ? pinSchema.safeParse(values.pin).data : undefined;
    return pin === undefined ? [] : [{ row, length: pin.length }];
  });
  const longest = pins.reduce((most, { length }) => Math.max(most, length), 0);
  const short = pins.find(({ length }) => length < longest);
  if (!short) return;
  throw stop(
    name,
    short.row,
    `the PIN has ${short.length} characters where others have ${longest}, as if a spreadsheet had dropped a leading zero: take it from the original file, or give --mixed-pin-lengths if they do differ`,
  );
}

/** Normalises each row's PIN, and gives a problem to a row that would otherwise get its whole batch refused. */
function checkPins(records: RowRecord[]): void {
  const rowOf = new Map<string, number>();
  for (const record of records) {
    if (record.problem === undefined) {
      const { data: pin, error } = pinSchema.safeParse(record.values.pin);
      if (pin === undefined) record.problem = `the PIN ${error?.issues[0]?.message}`;
      else if (rowOf.has(pin)) record.problem = `the PIN is the same as that of row ${rowOf.get(pin)}`;
      else rowOf.set((record.values.pin = pin), record.row);
    }
    // Once corrected, the row is a batch of its own: its old one is registered without it.
    if (record.problem !== undefined) record.values.pin = record.values.id = undefined;
  }
}

function batchesOf(records: RowRecord[]): RowRecord[][] {
  const groups = new Map<string, RowRecord[]>();
  for (const record of records) {
    const { id, distributor, amount, currency, at } = record.values;
    const key = JSON.stringify([id, distributor, amount, currency, at]);
    if (!groups.get(key)?.push(record)) groups.set(key, [record]);
  }
  return [...groups.values()].flatMap((group) => {
    // Sorted, so that the same PINs make the same batches in whatever order they are listed.
    group.sort((a, b) => ((a.values.pin as string) < (b.values.pin as string) ? -1 : 1));
    return Array.from({ length: Math.ceil(group.length / MAX_PINS_PER_BATCH) }, (_, part) => {
      const batch = group.slice(part * MAX_PINS_PER_BATCH, (part + 1) * MAX_PINS_PER_BATCH);
      for (const { values } of batch) if (part > 0 && values.id !== undefined) values.id += `-${part + 1}`;
      return batch;
    });
  });
}

function registration(hashPin: PinHasher, batch: RowRecord[]): object {
  const { id, distributor, amount, currency, at } = (batch[0] as RowRecord).values;
  const pins = batch.map(({ values }) => values.pin as string);
  // From keyed hashes: a plain hash of a short list of PINs could be searched for them.
  const derivedId = (): string => `pins-${sha256(pins.map(hashPin).join(), 'hex').slice(0, 16)}`;
  return { id: id ?? derivedId(), type: 'register-pins', at, distributor, amount, currency, pins };
}

export async function submitPins(target: Target, hashPin: PinHasher, records: RowRecord[]): Promise<Settled> {
  checkPins(records);
  const bad = records.filter(({ problem }) => problem !== undefined);
  // A row with its cells out of place may have its PIN in any of them.
  for (const { values } of bad)
    if (values.distributor !== undefined) values.distributor = maskPins(String(values.distributor));
  const batches = batchesOf(records.filter(({ problem }) => problem === undefined));
  const answers = new Map<RowRecord, Result>();
  const refusals = await applyInBatches(
    target,
    bad.map((record) => unreadable(target, record)),
  );
  bad.forEach((record, index) => answers.set(record, refusals[index] as Result));
  const registered = await applyInBatches(
    target,
    batches.map((batch) => ({ input: registration(hashPin, batch), source: target.place(batch[0] as RowRecord) })),
    100,
  );
  batches.forEach((batch, index) => batch.forEach((record) => answers.set(record, registered[index] as Result)));

  return records.map((record) => {
    const { id, status, code, message } = answers.get(record) as Result;
    record.values.pin = undefined;
    return [record, { id: id ?? null, status, code, message, row: record.row }];
  });
}
