/** Array parameters for `unnest`. pg's own encoding escapes every quote, which is slow for columns of JSON. */
import type { Value } from '../read-db/read-db';

const TEXT_OID = 25;

/** A `text[]` in PostgreSQL's binary form: dimensions, flags, element type, length, lower bound, then sized elements. */
export function textArray(values: readonly Value[]): Buffer {
  let size = 20;
  for (const value of values) size += 4 + (value === null ? 0 : Buffer.byteLength(String(value)));
  const buffer = Buffer.allocUnsafe(size);
  let at = 0;
  for (const word of [1, 0, TEXT_OID, values.length, 1]) at = buffer.writeInt32BE(word, at);
  for (const value of values) {
    const length = value === null ? -1 : buffer.write(String(value), at + 4);
    at = buffer.writeInt32BE(length, at) + Math.max(length, 0);
  }
  return buffer;
}

export function integerArray(values: readonly Value[]): string {
  return `{${values.map((value) => value ?? 'NULL').join()}}`;
}
