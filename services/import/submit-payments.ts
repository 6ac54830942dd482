/** A bank's statement: each row is a payment by a distributor, known by its reference. */
import { sha256 } from '../../domain/hash';
import type { Result } from '../core/ledger/job';
import { valueKey } from './layout';
import { type Settled, type Target, applyInBatches, unreadable } from './submit';
import type { RowRecord } from './types';

interface Payer {
  distributor: string;
  name: string;
}

/** A bank gives the payer's name, in capitals as often as not. It is taken only where one distributor has it. */
function distributorOf(payer: string, payers: readonly Payer[]): string {
  if (payers.some(({ distributor }) => distributor === payer)) return payer;
  const named = payers.filter(({ distributor, name }) => [distributor, name].map(valueKey).includes(valueKey(payer)));
  return named.length === 1 ? (named[0] as Payer).distributor : payer;
}

export async function submitPayments(target: Target, payers: readonly Payer[], records: RowRecord[]): Promise<Settled> {
  const submissions = records.map((record) => {
    if (record.problem !== undefined) return unreadable(target, record);
    const { values } = record;
    values.id ??= `payment-${sha256(String(values.reference), 'hex').slice(0, 16)}`;
    const distributor =
      values.distributor === undefined ? undefined : distributorOf(String(values.distributor), payers);
    return { input: { ...values, type: 'record-payment', distributor }, source: target.place(record) };
  });
  const answers = await applyInBatches(target, submissions, 100);
  return records.map((record, index) => [record, { ...(answers[index] as Result), row: record.row }]);
}
