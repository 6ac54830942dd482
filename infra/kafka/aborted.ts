/** Which fetched records belong to aborted transactions. */

export interface FetchedRecord {
  offset: string;
  key: Buffer | null;
  isControlRecord: boolean;
  batchContext: { producerId: string; inTransaction: boolean };
}

export interface FetchedPartition {
  messages: FetchedRecord[];
  abortedTransactions?: { producerId: string; firstOffset: string }[] | null;
}

/** A control record's key is a version and a type, 16 bits each. */
const ABORT = 0;
const isAbortMarker = ({ isControlRecord, key }: FetchedRecord): boolean =>
  isControlRecord && key !== null && key.length >= 4 && key.readInt16BE(2) === ABORT;

/**
 * Marks aborted records as control records, which kafkajs hides and steps over, and empties the list that its own
 * filter would work from. That filter expects the list in order of first offset, whereas the broker gives it in order
 * of abort, and it takes any record with a key of four zero bytes for a marker. Both let aborted records through.
 */
export function hideAborted(partition: FetchedPartition): void {
  if (!partition.abortedTransactions?.length) return;
  const ahead = partition.abortedTransactions
    .map(({ producerId, firstOffset }) => ({ producerId, first: BigInt(firstOffset) }))
    .sort((a, b) => Number(b.first - a.first));
  const aborting = new Set<string>();

  for (const record of partition.messages) {
    const offset = BigInt(record.offset);
    while (ahead.length > 0 && ahead.at(-1)!.first <= offset) aborting.add(ahead.pop()!.producerId);
    const { producerId, inTransaction } = record.batchContext;
    if (isAbortMarker(record)) aborting.delete(producerId);
    else if (inTransaction && aborting.has(producerId)) record.isControlRecord = true;
  }
  partition.abortedTransactions = [];
}
