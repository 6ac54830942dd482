import fc from 'fast-check';
import { hideAborted } from '../../../infra/kafka/aborted';

type Action = { producer: number; does: 'send' | 'send-zero-key' | 'send-plain' | 'commit' | 'abort' };

/** A partition as a broker would keep it, each record with whether its transaction was aborted. */
function partitionAfter(actions: Action[]) {
  const records: any[] = [];
  const aborted: { producerId: string; firstOffset: string; lastOffset: number }[] = [];
  const open = new Map<string, any[]>();
  for (const { producer, does } of actions) {
    const producerId = String(producer);
    const batchContext = { producerId, inTransaction: does !== 'send-plain' };
    const record = { offset: String(records.length), key: null, isControlRecord: false, batchContext };
    const sent = open.get(producerId) ?? [];
    if (does === 'commit' || does === 'abort') {
      if (!open.delete(producerId)) continue;
      records.push({ ...record, isControlRecord: true, key: Buffer.from([0, 0, 0, does === 'abort' ? 0 : 1]) });
      for (const earlier of sent) earlier.isAborted = does === 'abort';
      if (does === 'abort') aborted.push({ producerId, firstOffset: sent[0].offset, lastOffset: records.length - 1 });
    } else {
      records.push({ ...record, key: does === 'send-zero-key' ? Buffer.alloc(4) : null });
      if (does !== 'send-plain') open.set(producerId, [...sent, records.at(-1)]);
    }
  }
  return { records, aborted };
}

test('exactly the aborted records are hidden, however transactions interleave and wherever a fetch starts', () => {
  const does = fc.constantFrom<Action['does']>('send', 'send-zero-key', 'send-plain', 'commit', 'abort');
  const actions = fc.array(fc.record({ producer: fc.nat(3), does }), { maxLength: 60, size: 'max' });
  const property = fc.property(actions, fc.nat(20), (history, from) => {
    const { records, aborted } = partitionAfter(history);
    const messages = records.slice(from);
    const visible = () => messages.filter((record) => !record.isControlRecord);
    const wanted = visible().filter((record) => !record.isAborted);

    hideAborted({ messages, abortedTransactions: aborted.filter(({ lastOffset }) => lastOffset >= from) });

    expect(visible()).toEqual(wanted);
  });
  fc.assert(property, { seed: 7, numRuns: 500 });
});
