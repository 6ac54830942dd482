/** How a producer that uses a Schema Registry says which schema a message has. */
import type { Incoming } from './group-consumer';

export interface Frame {
  /** Its path under the registry's `/schemas/`. */
  schema: string;
  payload: Buffer;
}

const [BY_ID, BY_GUID] = [0, 1];
const [ID_FRAME_BYTES, GUID_FRAME_BYTES] = [5, 17];

/** Undefined for a message that has no frame. */
export function frameOf({ value, headers }: Pick<Incoming['message'], 'value' | 'headers'>): Frame | undefined {
  if (!value) return undefined;
  const header = headers?.__value_schema_id;
  if (Buffer.isBuffer(header) && header[0] === BY_GUID && header.length >= GUID_FRAME_BYTES) {
    const guid = header.toString('hex', 1, GUID_FRAME_BYTES).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    return { schema: `guids/${guid}`, payload: value };
  }
  // UTF-16 text starts with a zero too, but its second byte would make an id far beyond any registry's.
  const isFramed = value.length > ID_FRAME_BYTES && value[0] === BY_ID && value[1] === 0;
  return isFramed ? { schema: `ids/${value.readUInt32BE(1)}`, payload: value.subarray(ID_FRAME_BYTES) } : undefined;
}
