import { name, sim } from '../../domain/commands/fields';
import type { Result } from '../core/ledger/job';
import { idDeriver } from './derived-ids';
import { BATCH_SIZE, type Settled, type Target, unreadable } from './submit';
import type { RowRecord } from './types';

function namesIn({ values }: RowRecord): { id?: string; account?: string; sim?: string } | undefined {
  const [id, account] = [name.safeParse(values.id).data, name.safeParse(values.account).data];
  return id === undefined ? undefined : { id, account, sim: sim.safeParse(values.sim).data };
}

/** Streams: one batch of rows is in memory at a time. */
export async function* submitUsage(target: Target, pieces: AsyncIterable<RowRecord[]>): AsyncGenerator<Settled> {
  const deriveId = idDeriver();
  const settle = async (records: RowRecord[]): Promise<Settled> => {
    const answers = await target.apply(
      records.map((record) => {
        if (record.problem !== undefined) return { ...unreadable(target, record), names: namesIn(record) };
        record.values.id ??= deriveId(record.values);
        record.values.type = 'rate-usage';
        return { input: record.values, source: target.place(record) };
      }),
    );
    return records.map((record, index) => {
      const { status, code, message, cost, unit } = answers[index] as Result;
      const id = (record.values.id as string | undefined) ?? null;
      return [record, { id, status, code, message, cost, unit, row: record.row }];
    });
  };

  let batch: RowRecord[] = [];
  for await (const records of pieces) {
    for (const record of records) batch.push(record);
    if (batch.length < BATCH_SIZE) continue;
    yield await settle(batch);
    batch = [];
  }
  if (batch.length > 0) yield await settle(batch);
}
