/** The files named on a command line, read in batches. */
import { type Stats, accessSync, constants, createReadStream, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { LedgerError } from '../../infra/errors';

const CHUNK_BYTES = 64 * 1024;
/** A pipe that has been quiet for this long gets its answers, without waiting for a full batch. */
const PAUSE_MS = 50;

export interface InputFile {
  /** What messages call it. */
  name: string;
  /** 0 if it is not known. */
  size: number;
  bytesRead: number;
  chunks(): AsyncIterable<Buffer>;
}

function statReadable(path: string): Stats {
  try {
    accessSync(path, constants.R_OK);
    return statSync(path);
  } catch (error) {
    throw new LedgerError(
      `${path} cannot be read: ${(error as NodeJS.ErrnoException).code === 'ENOENT' ? 'there is no such file' : (error as Error).message}`,
    );
  }
}

/** Checks it at once, so that a mistyped name is found before any other file is taken in. `-` is standard input. */
export function inputFile(path: string): InputFile {
  const stats = path === '-' ? undefined : statReadable(path);
  if (stats?.isDirectory()) throw new LedgerError(`${path} is a folder, not a file`);
  const file: InputFile = {
    name: stats ? path : 'standard input',
    size: stats?.isFile() ? stats.size : 0,
    bytesRead: 0,
    async *chunks() {
      for await (const chunk of stats ? createReadStream(path, { highWaterMark: CHUNK_BYTES }) : process.stdin) {
        file.bytesRead += (chunk as Buffer).length;
        yield chunk as Buffer;
      }
    },
  };
  return file;
}

/** A commit to the log is cheap, and a batch this small is garbage before the collector has to move it. */
const MAX_BATCH_ITEMS = 800;
const MAX_BATCH_BYTES = 16 * 1024 * 1024;

/** Gathers what is read from a file into batches that are worth a commit. */
export async function* inBatches<T>(file: InputFile, pieces: AsyncIterable<T[]>): AsyncGenerator<T[]> {
  const iterator = pieces[Symbol.asyncIterator]();
  let [batch, startedAt] = [[] as T[], 0];
  try {
    for (let next = iterator.next(); ;) {
      const piece = await (file.size === 0 && batch.length > 0 ? Promise.race([next, sleep(PAUSE_MS)]) : next);
      if (piece?.done) break;
      if (piece) batch = batch.concat(piece.value);
      if (!piece || batch.length >= MAX_BATCH_ITEMS || file.bytesRead - startedAt >= MAX_BATCH_BYTES) {
        yield batch;
        [batch, startedAt] = [[], file.bytesRead];
      }
      if (piece) next = iterator.next();
    }
    if (batch.length > 0) yield batch;
  } finally {
    // An open pipe would keep the process alive after a failure.
    if (file.name === 'standard input') process.stdin.destroy();
  }
}
