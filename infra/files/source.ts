/** A file's bytes, which can be read more than once and are unpacked if they are gzip. */
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { Readable, pipeline } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { FileError, unreadable } from './file-error';
import { MAX_PACKING_RATIO, MIB, PACKING_ALLOWANCE_BYTES } from './limits';

/** `name` is what messages and the ledger's records call it. The content, not the name, tells the format. */
export type FileSource = { name: string; path: string } | { name: string; bytes: Buffer };

/** Told the share of the file that has been read, from 0 to 1. */
export type OnProgress = (share: number) => void;

const CHUNK_BYTES = 64 * 1024;

export async function* rawChunks(source: FileSource, onProgress?: OnProgress): AsyncGenerator<Buffer> {
  try {
    const size = 'path' in source ? (await stat(source.path)).size : source.bytes.length;
    let done = 0;
    for await (const chunk of 'path' in source ? createReadStream(source.path) : slices(source.bytes)) {
      yield chunk as Buffer;
      onProgress?.((done += (chunk as Buffer).length) / size);
    }
  } catch (error) {
    throw unreadable(source.name, error);
  }
}

/** Other work runs between slices, as it does between the reads of a file. */
async function* slices(bytes: Buffer): AsyncGenerator<Buffer> {
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    yield bytes.subarray(start, start + CHUNK_BYTES);
    await nextTurn();
  }
}

export async function firstChunk(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  for await (const chunk of chunks) return chunk;
  return Buffer.alloc(0);
}

export const isGzip = (head: Buffer): boolean => head[0] === 0x1f && head[1] === 0x8b;

export function checkUnpackedSize(name: string, packed: number, unpacked: number, limit: number): void {
  if (unpacked > limit) throw new FileError(`${name} holds more than ${limit / MIB} MiB unpacked: split it`);
  if (unpacked > PACKING_ALLOWANCE_BYTES && unpacked > packed * MAX_PACKING_RATIO) {
    throw new FileError(`${name} unpacks to more than ${MAX_PACKING_RATIO} times its size: unpack it first`);
  }
}

export async function* unpackedChunks(
  source: FileSource,
  limit: number,
  onProgress?: OnProgress,
): AsyncGenerator<Buffer> {
  const gunzip = isGzip(await firstChunk(rawChunks(source))) ? createGunzip({ chunkSize: CHUNK_BYTES }) : undefined;
  const raw = rawChunks(source, onProgress);
  let size = 0;
  try {
    // An error anywhere in the pipeline also ends the iteration of its last stream.
    for await (const chunk of gunzip ? pipeline(Readable.from(raw), gunzip, () => {}) : raw) {
      size += (chunk as Buffer).length;
      checkUnpackedSize(source.name, gunzip?.bytesWritten ?? size, size, limit);
      yield chunk as Buffer;
    }
  } catch (error) {
    throw unreadable(source.name, error);
  }
}
